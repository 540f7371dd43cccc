using DBusGen.Fakes.NetworkWire;
using DBusGen.NetworkManager;

namespace DBusGen.Fakes;

/// <summary>
/// NetworkManager, for code that uses <see cref="NetworkClient"/>. Each scan and join ends at once. A restart keeps the profiles and
/// connections, and forgets a checkpoint.
/// </summary>
public sealed class FakeNetworkManager : FakeService
{
    private readonly Machine _machine = new();

    private FakeNetworkManager(string address, DBusConnectionOptions? options)
        : base(address, options, Machine.Name) { }

    /// <summary>What the test of the way to the internet finds while a device is connected. It is full at first.</summary>
    public Connectivity Connectivity
    {
        get => _machine.Read(() => _machine.Connectivity);
        set => _machine.Change(() => _machine.Connectivity = value);
    }

    /// <summary>Starts one that has no devices.</summary>
    /// <param name="address">The address of the test's bus.</param>
    /// <param name="options">For the fake's own connection. Its <see cref="DBusConnectionOptions.TimeProvider"/> times checkpoints.</param>
    public static Task<FakeNetworkManager> StartAsync(string address, DBusConnectionOptions? options = null) =>
        LaunchAsync(new FakeNetworkManager(address, options));

    /// <summary>Plugs in a Wi-Fi device.</summary>
    /// <exception cref="ArgumentException">The name is taken.</exception>
    public void AddWifiDevice(string name = "wlan0") => _machine.Change(() => AddDevice(name, isWifi: true));

    /// <summary>Plugs in a device with a cable, which connects by DHCP with a profile that is named after it.</summary>
    /// <exception cref="ArgumentException">The name is taken.</exception>
    public void AddEthernetDevice(string name = "eth0") =>
        _machine.Change(() =>
        {
            AddDevice(name, isWifi: false);
            Dictionary<string, Variant> general = new()
            {
                ["type"] = "802-3-ethernet",
                ["id"] = name,
                ["interface-name"] = name,
                ["uuid"] = Guid.NewGuid().ToString(),
            };
            _machine.AddProfile(new() { ["connection"] = general }).IsOnDisk = true;
        });

    /// <summary>Puts a network in range of every Wi-Fi device.</summary>
    /// <param name="ssid">Its name.</param>
    /// <param name="password">Null for an open one.</param>
    /// <param name="security">Null means WPA2 if there is a password.</param>
    public FakeWifiNetwork AddNetwork(Ssid ssid, string? password = null, WifiSecurity? security = null)
    {
        ArgumentNullException.ThrowIfNull(ssid);
        lock (_machine.Gate)
        {
            var network = new FakeWifiNetwork(_machine, ssid, security ?? (password is null ? WifiSecurity.Open : WifiSecurity.Wpa2))
            {
                Password = password,
            };
            _machine.Change(() => _machine.Networks.Add(network));
            return network;
        }
    }

    /// <summary>Refuses every client a polkit action, such as <c>org.freedesktop.NetworkManager.wifi.scan</c>. At first all are allowed.</summary>
    public void Deny(string action)
    {
        ArgumentException.ThrowIfNullOrEmpty(action);
        _machine.Change(() => _machine.DeniedActions.Add(action));
    }

    /// <summary>Undoes <see cref="Deny"/>.</summary>
    public void Allow(string action) => _machine.Change(() => _machine.DeniedActions.Remove(action));

    private protected override void OnStarting(DBusConnection connection) =>
        _machine.Change(() => _machine.Publisher = new Publisher(_machine, new ObjectTree(connection, _machine.Gate, "/org/freedesktop")));

    private protected override void OnStopped() => _machine.Change(() => _machine.Publisher = null);

    private void AddDevice(string name, bool isWifi)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        if (_machine.Devices.Exists(device => device.Name == name))
        {
            throw new ArgumentException($"There is a device {name} already.", nameof(name));
        }

        _machine.Devices.Add(new Device(_machine.NextNumber(), name, isWifi));
    }
}
