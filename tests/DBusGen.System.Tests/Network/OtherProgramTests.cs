using DBusGen;
using DBusGen.Fakes;
using DBusGen.NetworkManager.Protocol;
using DBusGen.Testing;

[assembly: DBusBindings(typeof(INetworkManager), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IActiveConnection), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IProfile), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(INetworkDevice), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IWireless), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IAccessPoint), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IIp4Config), Generate = DBusGenerate.Stub)]
[assembly: DBusBindings(typeof(IIp6Config), Generate = DBusGenerate.Stub)]

namespace DBusGen.SystemTests.Network;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class OtherProgramTests : WifiTest
{
    private const string Name = "org.freedesktop.NetworkManager";

    [Fact]
    public async Task AnEditOfNmclisProfileChangesOnlyWhatItNames()
    {
        await ShellAsync(
            $"nmcli connection add type wifi con-name Theirs ssid HomeNet wifi-sec.key-mgmt wpa-psk wifi-sec.psk '{Password}' autoconnect no "
                + "ipv4.routes '198.51.100.0/24 192.0.2.9 77 table=9 mtu=1200' ipv4.dns-search example.org wifi.mtu 1400 "
                + "ipv6.dns '2001:db8::53#dns.example.org' ipv6.addresses 2001:db8::7/64"
        );
        Guid id = await Wifi.JoinAsync("HomeNet").Guarded();
        string[] before = await ShowAsync();

        await Network.Profiles.EditAsync(id, new() { IPv4 = IPSettings.Static("192.0.2.20/24", "192.0.2.1", "192.0.2.2") }).Guarded();

        AssertLines(
            "ipv4.method:manual\nipv4.dns:192.0.2.2\nipv4.addresses:192.0.2.20/24\nipv4.gateway:192.0.2.1",
            (await ShowAsync()).Except(before)
        );
        await WaitForDeviceAsync(device => $"{device.Addresses[0]}" == "192.0.2.20/24");
        Assert.Contains("192.0.2.20/24", await ShellAsync("ip address show wlan0"));
        Assert.Contains($"psk={Password}", await ShellAsync("cat /etc/NetworkManager/system-connections/Theirs*"));

        static async Task<string[]> ShowAsync() =>
            (await ShellAsync("nmcli -t --show-secrets -f profile connection show Theirs | grep -v timestamp")).Split('\n');
    }

    [Fact]
    public async Task OddSettingsDoNotStandInTheWayOfAnEditAndAnAccountIsNeverReplaced()
    {
        string server = IsDebian12 ? "10.7.0.53#dns.example.org" : "dns+tls://10.7.0.53:853#dns.example.org";
        await ShellAsync(
            "nmcli connection add type wifi con-name Work ssid Attic wifi.hidden yes autoconnect no wifi-sec.key-mgmt wpa-eap 802-1x.eap peap "
                + $"802-1x.phase2-auth mschapv2 802-1x.identity ada 802-1x.password sesame ipv4.dns '{server}' ipv4.dns-search example.org"
        );
        NetworkProfile work = Assert.Single(await ListProfilesAsync());
        Assert.Equal("10.7.0.53", $"{Assert.Single(work.IPv4.DnsServers)}");

        await FailsAsync(NetworkError.NotSupported, Wifi.JoinAsync("Attic", Password));
        await Network.Profiles.EditAsync(work.Id, new() { IPv4 = new() { Method = IPMethod.Disabled } }).Guarded();

        Assert.Equal("disabled\nsesame", await ShellAsync("nmcli -s -g ipv4.method,802-1x.password connection show Work"));
    }

    [Fact]
    public async Task NmcliJoinsOurHotspot()
    {
        await using WifiHotspot hotspot = await Wifi.StartHotspotAsync("Setup", Password).Guarded();

        await ShellAsync(
            $"until nmcli device wifi connect Setup password '{Password}' ifname wlan1; do nmcli device wifi list ifname wlan1 --rescan yes; done"
        );

        Assert.StartsWith("10.42.0.", await ShellAsync("nmcli -g IP4.ADDRESS device show wlan1"));
    }

    /// <summary>The tests run as root, so this one starts <see cref="GuestTests"/> as another user.</summary>
    [Fact]
    public async Task AnUnprivilegedUserIsToldEachActionUntilARuleAllowsIt()
    {
        const string Rules = "/etc/polkit-1/rules.d/wifi.rules";
        string guest =
            $"setpriv --reuid=outsider --regid=outsider --init-groups {Environment.ProcessPath} -noColor -class '*.GuestTests' || true";
        List<string> allowed = [];
        for (int round = 0; round < 10 && (await ShellAsync(guest)).Split("NEEDS ") is [_, var rest]; round++)
        {
            allowed.Add(rest.Split('\n')[0]);
            string actions = string.Join("','", allowed);
            await File.WriteAllTextAsync(
                Rules,
                $"polkit.addRule(function (a) {{ return ['{actions}'].indexOf(a.id) < 0 ? null : 'yes'; }});"
            );
            await ShellAsync("systemctl restart polkit");
        }

        File.Delete(Rules);
        AssertLines(
            "wifi.scan\nnetwork-control\nsettings.modify.system\nwifi.share.protected\ncheckpoint-rollback\nenable-disable-wifi",
            allowed.Select(action => action.Replace($"{Name}.", ""))
        );
        Assert.Equal("HomeNet", Assert.Single(await ListProfilesAsync()).Name);
    }

    [Fact]
    public async Task NetworkManagerHasWhatIsDeclaredAndWhatTheFakeServes()
    {
        InMemoryBus memory = OwnAsync(new InMemoryBus());
        FakeNetworkManager fake = OwnAsync(await FakeNetworkManager.StartAsync(memory.Address));
        fake.AddWifiDevice();
        fake.AddEthernetDevice();
        fake.AddNetwork("Cafe");
        await Wifi.JoinAsync("Cafe").Guarded();
        DBusStubBase[] declared =
        [
            new NetworkManagerStub(new NetworkManagerProxy(Bus, Name, "/")),
            new ActiveConnectionStub(new ActiveConnectionProxy(Bus, Name, "/")),
            new ProfileStub(new ProfileProxy(Bus, Name, "/")),
            new NetworkDeviceStub(new NetworkDeviceProxy(Bus, Name, "/")),
            new WirelessStub(new WirelessProxy(Bus, Name, "/")),
            new AccessPointStub(new AccessPointProxy(Bus, Name, "/")),
            new Ip4ConfigStub(new Ip4ConfigProxy(Bus, Name, "/")),
            new Ip6ConfigStub(new Ip6ConfigProxy(Bus, Name, "/")),
        ];

        var theirs = await IntrospectAllAsync(Bus);
        var ours = (await Task.WhenAll(declared.Select(Declarations.DescribeAsync))).Concat(
            await IntrospectAllAsync(await memory.ConnectAsync())
        );

        AssertLines("", ours.SelectMany(found => Declarations.FindMisfits(found, theirs)));
    }

    private static async Task<Introspection.IntrospectionInterface[]> IntrospectAllAsync(DBusConnection bus)
    {
        using DBusObjectView objects = await DBusObjectView.CreateAsync(bus, Name, "/org/freedesktop");
        var found = await Task.WhenAll(objects.GetPaths().Select(path => Declarations.IntrospectAsync(bus, Name, path)));
        return [.. found.SelectMany(interfaces => interfaces)];
    }
}
