using DBusGen.NetworkManager;
using Sections = System.Collections.Generic.Dictionary<string, System.Collections.Generic.Dictionary<string, DBusGen.Variant>>;

namespace DBusGen.Fakes.NetworkWire;

/// <summary>The fake's state, which outlasts a restart, and its rules for connecting. Its members are called under the gate.</summary>
internal sealed class Machine
{
    public const string Name = "org.freedesktop.NetworkManager";
    public const string Root = "/org/freedesktop/NetworkManager";

    // NetworkManager's reasons for a device's change of state.
    public const uint UserRequested = 39;
    private const uint NoAddress = 5;
    private const uint NoSecrets = 7;
    private const uint ProfileRemoved = 38;
    private const uint NotFound = 53;
    private const uint NewActivation = 60;

    private int _lastNumber;

    public Lock Gate { get; } = new();

    /// <summary>Null while the fake is stopped.</summary>
    public Publisher? Publisher { get; set; }

    public List<Device> Devices { get; } = [];

    public List<FakeWifiNetwork> Networks { get; } = [];

    /// <summary>The last used comes last.</summary>
    public List<Profile> Profiles { get; } = [];

    public HashSet<string> DeniedActions { get; } = [];

    public bool IsWifiEnabled { get; set; } = true;

    public Connectivity Connectivity { get; set; } = Connectivity.Full;

    public static DBusException Error(string name, string message) => new($"{Name}.{name}", message);

    public int NextNumber() => ++_lastNumber;

    public T Read<T>(Func<T> read)
    {
        lock (Gate)
        {
            return read();
        }
    }

    /// <summary>Takes the gate, makes a change, and lets all that follows from it happen.</summary>
    public void Change(Action change)
    {
        lock (Gate)
        {
            change();
            Publisher?.Publish();
            Devices.ForEach(Settle);
            Publisher?.Publish();
        }
    }

    public Profile AddProfile(Sections settings)
    {
        var profile = new Profile($"{Root}/Settings/{NextNumber()}", Profile.Accept(settings, null));
        Profiles.Insert(0, profile);
        return profile;
    }

    public void Delete(Profile profile)
    {
        Devices.FindAll(device => device.Link?.Profile == profile).ForEach(device => Deactivate(device, ProfileRemoved));
        Profiles.Remove(profile);
    }

    public Link Activate(Profile profile, Device device)
    {
        foreach (Device user in Devices.FindAll(other => other == device || other.Link?.Profile == profile))
        {
            Deactivate(user, NewActivation);
        }

        device.StaysDown = false;
        device.Link = new Link($"{Root}/ActiveConnection/{NextNumber()}", profile);
        Enter(device, Device.Preparing);
        return device.Link;
    }

    public void Deactivate(Device device, uint reason, uint step = Device.Deactivating)
    {
        if (device.Link is not { } link)
        {
            return;
        }

        Enter(device, step, reason);
        Enter(link, 4);
        device.Link = null;
        Enter(device, Device.Disconnected);
        if (link.Profile.IsVolatile)
        {
            Profiles.Remove(link.Profile);
        }
    }

    private void Settle(Device device)
    {
        if (device.IsWifi && !IsWifiEnabled)
        {
            Deactivate(device, 0);
            Enter(device, Device.Unavailable);
            return;
        }

        if (device.State == Device.Unavailable)
        {
            Enter(device, Device.Disconnected);
        }

        if (device is { State: Device.Activated, Link.Network.IsInRange: false })
        {
            Deactivate(device, NotFound, Device.Failed);
        }

        FinishConnecting(device);
        if (device is { Link: null, StaysDown: false } && Profiles.FindLast(profile => MayTakeOver(profile, device)) is { } saved)
        {
            Activate(saved, device);
            FinishConnecting(device);
        }
    }

    private bool MayTakeOver(Profile profile, Device device) =>
        profile.MayAutoConnect
        && profile.Fits(device)
        && Devices.TrueForAll(other => other.Link?.Profile != profile)
        && FindFailure(profile) is null;

    private void FinishConnecting(Device device)
    {
        if (device.Link is not { State: 1 } link)
        {
            return;
        }

        link.Network = FindNetwork(link.Profile);
        if (link.Network is { Answers: false })
        {
            return;
        }

        // It passes through this state in joins that succeed too.
        if (link.Applied.ContainsKey(Profile.Security))
        {
            Enter(device, Device.NeedsAuthentication);
        }

        if (FindFailure(link.Profile) is { } reason)
        {
            Deactivate(device, reason, Device.Failed);
            return;
        }

        Profiles.Remove(link.Profile);
        Profiles.Add(link.Profile);
        Enter(device, Device.Activated);
        Enter(link, Link.Up);
    }

    private FakeWifiNetwork? FindNetwork(Profile profile) =>
        Networks.Find(network =>
            network.IsInRange
            && !profile.IsHotspot
            && network.Ssid.Bytes.Span.SequenceEqual(profile.Settings.ReadBytes(Profile.Wifi, "ssid"))
            && (!network.IsHidden || profile.Settings.ReadFlag(Profile.Wifi, "hidden"))
            && (network.Security == WifiSecurity.Open) != profile.Settings.ContainsKey(Profile.Security)
        );

    private uint? FindFailure(Profile profile) =>
        FindNetwork(profile) switch
        {
            _ when !profile.IsWifi || profile.IsHotspot => null,
            null => NotFound,
            var network when network.Password != profile.Settings.ReadText(Profile.Security, "psk") => network.Security == WifiSecurity.Wpa3
                ? NotFound
                : NoSecrets,
            { GivesAddresses: false } when profile.Settings.ReadText("ipv4", "method") == "auto" => NoAddress,
            _ => null,
        };

    private void Enter(Device device, uint state, uint reason = 0)
    {
        uint old = device.State;
        device.State = state;
        if (old != state)
        {
            Publisher?.Signal(device.Path, "Device", state, old, reason);
        }
    }

    /// <summary>An active connection's own reason for its end is always that its device was disconnected.</summary>
    private void Enter(Link link, uint state)
    {
        link.State = state;
        Publisher?.Signal(link.Path, "Connection.Active", state, state == 4 ? 3u : 1u);
    }
}
