using System.Text;

namespace DBusGen.SystemTests.Network;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class ProvisioningSampleTests : RadioTest
{
    [Fact]
    public async Task APhonePairsAndSendsAWrongPasswordAndThenTheRightOne()
    {
        await WifiTest.ResetAsync();
        ChildProgram sample = Own(ChildProgram.Start(BusAddress, "samples/WifiProvisioning/WifiProvisioning", [Peripheral.Name]));
        await sample.ReadUntilAsync("Waiting for a phone");
        BluetoothDevice device = await FindAsync();
        await device.PairAsync(new() { AskForCode = async (_, _) => (await sample.ReadLineAsync())[^6..] }).Guarded();
        await using GattConnection phone = await device.ConnectAsync().Guarded();
        GattCharacteristic request = await phone.GetCharacteristicAsync("7b1f0002-5c3e-4a8d-9d52-6f0c2e41a7b3");
        await using GattNotifications status = await (
            await phone.GetCharacteristicAsync("7b1f0003-5c3e-4a8d-9d52-6f0c2e41a7b3")
        ).SubscribeAsync();

        foreach ((string password, string expected) in new[] { ("short", "WrongPassword"), ("correct horse", "Connected") })
        {
            await request.WriteAsync(Encoding.UTF8.GetBytes($"HomeNet\n{password}")).Guarded();

            Assert.Equal("Joining", Encoding.UTF8.GetString(await status.ReadAsync().Guarded()));
            Assert.Equal(expected, Encoding.UTF8.GetString(await status.ReadAsync().Guarded()));
        }

        Assert.Equal("HomeNet", await ShellAsync("nmcli -g GENERAL.CONNECTION device show wlan0"));
    }
}
