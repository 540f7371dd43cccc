using DBusGen.Docs.Recipes;

namespace DBusGen.SystemTests.Recipes;

/// <summary>Runs the manual's recipes.</summary>
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class RecipeTests : MachineTest
{
    private readonly Inbox<string> _log = new();

    [Fact]
    public async Task TheZoneNameAndTimeAreSet()
    {
        string hostName = await ShellAsync("hostnamectl --static");
        Assert.NotEqual("Europe/Lisbon", TimeZoneInfo.Local.Id);
        await ShellAsync("timedatectl set-ntp true; until systemctl is-active systemd-timesyncd; do sleep .2; done");
        var clock = new TimeDateProxy(Bus, "org.freedesktop.timedate1", "/org/freedesktop/timedate1");
        DateTimeOffset later = DateTimeOffset.UtcNow.AddHours(1);
        await Assert.ThrowsAsync<DBusException>(() => clock.SetTimeAsync(0, isRelative: false, mayPrompt: false));

        await Chores.SetUpAsync(Bus).Guarded();
        await Chores.SetTimeAsync(clock, later).Guarded();

        Assert.Equal(("Europe/Lisbon", "pump-7"), (TimeZoneInfo.Local.Id, await ShellAsync("hostnamectl --static")));
        Assert.InRange(DateTimeOffset.UtcNow, later.AddSeconds(-1), later.AddMinutes(1));
        await ShellAsync($"hostnamectl --static hostname '{hostName}'");
    }

    [Fact]
    public async Task AMachineWithNoBatteryHasNoChargeAndAKeyboardsIsWatched()
    {
        await ShellAsync("modprobe uhid; modprobe hid-generic; systemctl start upower");
        Assert.Null(await Chores.ReadChargeAsync(Bus).Guarded());
        using var keyboard = new BatteryKeyboard();
        await ShellAsync("until upower -e | grep -q pack1; do sleep .2; done");

        await Chores.WatchChargesAsync(new PowerProxy(Bus, "org.freedesktop.UPower", "/org/freedesktop/UPower"), _log.Add).Guarded();

        await _log.NextAsync(line => line == "Test pack: 80%");
        keyboard.Report(42);
        await _log.NextAsync(line => line == "Test pack: 42%");
    }

    // Debian 12's kernel cannot pretend to be a stick.
    [Fact]
    [Trait("Needs", "Debian13")]
    public async Task AUsbStickIsReadAndUnmounted()
    {
        const string PlugIn = "modprobe dummy_hcd; modprobe g_mass_storage file=/var/tmp/stick.img removable=1";
        await ShellAsync("systemctl start udisks2; truncate -s 16M /var/tmp/stick.img; mkfs.vfat -n UPDATE /var/tmp/stick.img");
        using var stopping = new CancellationTokenSource();

        Task reading = Chores.ReadSticksAsync(
            Bus,
            folder => _log.Add($"{folder} {Directory.Exists(folder)} {ListMountPoints()}"),
            stopping.Token
        );
        await ShellAsync(PlugIn);

        Assert.Equal("/media/root/UPDATE True /media/root/UPDATE", await _log.NextAsync());
        await ShellAsync("while [ -e /media/root/UPDATE ]; do sleep .2; done");
        await stopping.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(reading.Guarded);
        await ShellAsync("rmmod g_mass_storage; while [ -e /dev/disk/by-label/UPDATE ]; do sleep .2; done");

        string ListMountPoints() =>
            string.Join(' ', new FilesystemProxy(Bus, "org.freedesktop.UDisks2", "/org/freedesktop/UDisks2/block_devices/sda").MountPoints);
    }

    [Fact]
    public async Task AServiceIsAnnouncedAndFoundOnceThroughARestartOfAvahi()
    {
        await ShellAsync("ip link add mdns0 type dummy; ip link set mdns0 multicast on up; ip addr add 198.51.100.1/24 dev mdns0");
        await ShellAsync("systemctl restart avahi-daemon");
        DBusConnection announcer = await ConnectAsync();
        using IDisposable announcing = await Chores.AnnounceAsync(announcer);
        using IDisposable browsing = await Chores.BrowseAsync(new AvahiProxy(Bus, "org.freedesktop.Avahi", "/"), _log.Add);
        Assert.Equal("Pump 7 is here", await _log.NextAsync());
        Assert.Contains("8080;\"path=/status\"", await ShellAsync("avahi-browse -ptr _http._tcp"));

        await ShellAsync("systemctl restart avahi-daemon");

        await _log.NextAsync(line => line.StartsWith("Avahi has stopped", StringComparison.Ordinal));
        Assert.Equal("Pump 7 is here", await _log.NextAsync());
        await announcer.DisposeAsync();
        Assert.Equal("Pump 7 has gone", await _log.NextAsync());
        await ShellAsync("ip link delete mdns0");
    }
}
