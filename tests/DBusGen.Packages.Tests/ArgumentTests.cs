namespace DBusGen.Packages.Tests;

public sealed class ArgumentTests : MemoryTest
{
    [Theory]
    [InlineData("180f", 0x180Fu)]
    [InlineData("0x180F", 0x180Fu)]
    [InlineData("1234abcd", 0x1234ABCDu)]
    [InlineData("0000180F-0000-1000-8000-00805F9B34FB", 0x180Fu)]
    [InlineData("0000180f-0000-1000-8000-00805f9b34fc", null)]
    public static void AnIdIsReadInEveryForm(string text, uint? shortId)
    {
        BluetoothUuid uuid = text;

        Assert.Equal(shortId, uuid.ShortId);
        Assert.Equal(uuid, BluetoothUuid.Parse(uuid.ToString()));
    }

    [Theory]
    [InlineData("")]
    [InlineData("18f")]
    [InlineData("battery")]
    [InlineData("+180")]
    public static void OtherTextIsNoId(string text) => Assert.Throws<FormatException>(() => BluetoothUuid.Parse(text));

    [Fact]
    public async Task WhatCouldNeverWorkIsRefusedBeforeAnythingIsSent()
    {
        Assert.Throws<ArgumentException>(() => new ScanFilter { Address = "C0-98-E5-00-12-AB" });
        Assert.Throws<ArgumentException>(() => new LocalCharacteristic(1) { Value = new byte[513] });
        Assert.Throws<InvalidOperationException>(() => new LocalCharacteristic(1).Notify([1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => BluetoothException.FromApplicationError(0x7F));
        Assert.Throws<ArgumentException>(() => new TransientScope());

        var systemd = new SystemdManager(Bus);
        await Assert.ThrowsAsync<ArgumentException>(() =>
            systemd.StartTransientAsync(new TransientService("/bin/true") { Name = "a.scope" })
        );
        await Assert.ThrowsAsync<ArgumentException>(() =>
            systemd.StartTransientAsync(new TransientService("/bin/true") { Environment = { ["A=B"] = "" } })
        );
        await Assert.ThrowsAsync<ArgumentOutOfRangeException>(() =>
            systemd.StartTransientAsync(new TransientService("/bin/true") { CpuQuota = 0 })
        );
        await Assert.ThrowsAsync<ArgumentOutOfRangeException>(() =>
            new LoginManager(Bus).InhibitAsync(InhibitorTargets.None, "Who", "Why")
        );
    }
}
