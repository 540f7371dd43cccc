using System.Security.Cryptography;

namespace DBusGen.EndToEnd.Tests;

public sealed class SampleTests : IDisposable
{
    private const string Greetings = "Hello, world!\nSignal: greeted world\nGoodbye, world!\n";

    private readonly PrivateBus _bus = PrivateBus.Start();

    public void Dispose() => _bus.Dispose();

    [Fact]
    public async Task QuickstartUsesTheSessionBusAndListsItsNames()
    {
        string output = await Sample.RunAsync(_bus, "Quickstart");

        Assert.StartsWith($"Using the session bus.\n{Greetings}Names on the bus:\n", output);
        Assert.EndsWith("  org.example.Greeter\n  org.freedesktop.DBus\n", output);
    }

    [Fact]
    public async Task QuickstartFallsBackToAPairWhenTheSessionBusIsDead() =>
        Assert.EndsWith($"in-process pair of connections.\n{Greetings}", await Sample.RunAsync(null, "Quickstart"));

    [Fact]
    public async Task TheNotificationIsShownAndTheSampleEndsWhenItCloses()
    {
        const string Interface = "org.freedesktop.Notifications";
        const string Path = "/org/freedesktop/Notifications";
        using DBusMock desktop = await DBusMock.StartAsync(_bus, "notification_daemon", Interface);
        using ChildProgram sample = Sample.Start(_bus, "Notification", "Tea is ready");

        Assert.Equal("Showing notification 1.", await sample.ReadLineAsync());
        string calls = (await desktop.CallAsync(Path, "org.freedesktop.DBus.Mock", "GetMethodCalls", "Notify"))[0].ToString();
        Assert.Contains("\"Tea is ready\"", calls);
        Assert.Contains("\"urgency\": <1>", calls);

        await desktop.CallAsync(Path, Interface, "CloseNotification", 1);
        Assert.Equal((0, "It expired.\n"), await sample.FinishAsync());
    }

    [Fact]
    public async Task PlayerctlControlsThePlayerAndFollowsItsChanges()
    {
        using ChildProgram sample = Sample.Start(_bus, "MprisPlayer");
        await sample.ReadUntilAsync("Ready");
        Assert.Contains("dbusgen", await PlayerctlAsync("--list-all"));
        using ChildProgram follower = ChildProgram.Start(
            _bus.Address,
            "playerctl",
            ["--follow", "metadata", "--format", "{{status}}: {{artist}} - {{title}}"]
        );
        await follower.ReadUntilAsync("Stopped: The Examples - Morning Light");

        await PlayerctlAsync("play");
        await follower.ReadUntilAsync("Playing: The Examples - Morning Light");
        await PlayerctlAsync("next");
        await follower.ReadUntilAsync("Playing: The Examples - Evening Rain");
        await PlayerctlAsync("play-pause");
        await PlayerctlAsync("volume", "0.25");
        await PlayerctlAsync("position", "30");
        await PlayerctlAsync("position", "5+");

        Assert.Equal("Paused", await PlayerctlAsync("status"));
        Assert.Equal("0.250000", await PlayerctlAsync("volume"));
        Assert.Equal("35.000000", await PlayerctlAsync("position"));

        DBusConnection client = await _bus.ConnectAsync();
        await client.CallAsync(
            DBusMessage.CreateCall("org.mpris.MediaPlayer2.dbusgen", "/org/mpris/MediaPlayer2", "org.mpris.MediaPlayer2", "Quit")
        );
        Assert.Equal((0, ""), await sample.FinishAsync());
    }

    [Fact]
    public async Task TheBluetoothClientSeesDevicesComeChangeAndGo()
    {
        const string Mock = "org.bluez.Mock";
        using DBusMock bluez = await DBusMock.StartAsync(_bus, "bluez5", "org.bluez");
        await bluez.CallAsync("/", Mock, "AddAdapter", "hci0", "laptop");
        await bluez.CallAsync("/", Mock, "AddDevice", "hci0", "00:00:00:00:00:01", "Keyboard");
        using ChildProgram sample = Sample.Start(_bus, "BluetoothDevices");

        Assert.Equal("Adapter hci0 (laptop) is on.", await sample.ReadLineAsync());
        await sample.ReadUntilAsync("+ Keyboard 00:00:00:00:00:01");

        string headset = (await bluez.CallAsync("/", Mock, "AddDevice", "hci0", "00:00:00:00:00:02", "Headset"))[0].GetString();
        await sample.ReadUntilAsync("+ Headset 00:00:00:00:00:02");
        await bluez.CallAsync("/", Mock, "ConnectDevice", "hci0", "00:00:00:00:00:02");
        await sample.ReadUntilAsync("* Headset connected");
        await bluez.CallAsync("/org/bluez/hci0", "org.bluez.Adapter1", "RemoveDevice", new ObjectPath(headset));
        await sample.ReadUntilAsync($"- {headset}");

        Assert.Equal((0, ""), ((await sample.FinishAsync()).ExitCode, sample.Errors));
    }

    [Fact]
    public async Task TheHasherReadsAFileThroughItsDescriptorAndClosesIt()
    {
        using var folder = new TempFolder();
        byte[] content = RandomNumberGenerator.GetBytes(300_000);
        await File.WriteAllBytesAsync(folder["data"], content);
        using ChildProgram service = Sample.Start(_bus, "DescriptorPassing", "serve");
        await service.ReadUntilAsync("Ready");

        Assert.Equal(
            $"{Convert.ToHexStringLower(SHA256.HashData(content))}\n",
            await Sample.RunAsync(_bus, "DescriptorPassing", "hash", folder["data"])
        );
        Assert.DoesNotContain(folder["data"], Directory.GetFiles($"/proc/{service.Id}/fd").Select(link => new FileInfo(link).LinkTarget));
    }

    private async Task<string> PlayerctlAsync(params string[] arguments) =>
        (await ChildProgram.RunAsync(_bus.Address, "playerctl", arguments)).Trim();
}
