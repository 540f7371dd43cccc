using DBusGen.Bluetooth;
using DBusGen.Fakes.BlueZWire;

namespace DBusGen.Fakes;

/// <summary>One of the radios of a <see cref="FakeBlueZ"/>. Through it, a test is the central to what a program serves there.</summary>
public sealed class FakeAdapter
{
    private readonly Station _station;
    private readonly AdapterStorage _storage = new();

    internal FakeAdapter(string name, Station station)
    {
        Name = name;
        _station = station;
    }

    /// <summary>The kernel's name for it, such as <c>hci0</c>.</summary>
    public string Name { get; }

    /// <summary>Its own address.</summary>
    public string Address => _station.Address;

    /// <summary>Whether it is on. Turning it off ends its scan and links. BlueZ turns it on when it starts.</summary>
    /// <exception cref="InvalidOperationException">It is set after removal, or while BlueZ is stopped.</exception>
    public bool IsPowered
    {
        get => Air.Read(() => _station.IsOn);
        set => Air.Change(() => RequireHost().SetPowered(value && !_storage.IsBlocked));
    }

    /// <summary>Whether rfkill blocks it, as in flight mode. That turns it off, and lifting the block turns it on.</summary>
    /// <exception cref="InvalidOperationException">It is set after removal, or while BlueZ is stopped.</exception>
    public bool IsBlocked
    {
        get => Air.Read(() => _storage.IsBlocked);
        set =>
            Air.Change(() =>
            {
                AdapterObject host = RequireHost();
                _storage.IsBlocked = value;
                host.SetPowered(!value);
            });
    }

    /// <summary>Whether any program is scanning with it.</summary>
    public bool IsScanning => Air.Read(() => _station.Host is { Discovery.IsRunning: true });

    internal bool IsRemoved { get; private set; }

    /// <summary>It counts from the next start of BlueZ.</summary>
    internal bool HasLowEnergy
    {
        set => _storage.HasLowEnergy = value;
    }

    private Air Air => _station.Air;

    /// <summary>Waits until a program advertises on it, and gives the latest such advertisement as a scan would hear it.</summary>
    /// <exception cref="InvalidOperationException">The adapter has been removed.</exception>
    public Task<Advertisement> WaitForAdvertisementAsync(CancellationToken cancellationToken = default) =>
        Air.WaitAsync(() => ListAdvertisements() is [.., var latest] ? Advertisements.Copy(latest) : null, cancellationToken);

    /// <summary>Waits until a program advertises on it and can be connected to, and then connects as a new central, such as a phone.</summary>
    /// <exception cref="InvalidOperationException">The adapter has been removed.</exception>
    public Task<FakeCentral> ConnectCentralAsync(CancellationToken cancellationToken = default)
    {
        return Air.WaitAsync(ConnectIfPossible, cancellationToken);

        FakeCentral? ConnectIfPossible() =>
            ListAdvertisements().Exists(advertisement => advertisement.IsConnectable)
                ? new FakeCentral(Link.Open(new Station(Air, Air.CreateAddress()), _station))
                : null;
    }

    /// <summary>Unplugs it, for good.</summary>
    public void Remove()
    {
        lock (Air.Gate)
        {
            IsRemoved = true;
            Detach();
            Air.Stations.Remove(_station);
            Air.WakeWaiters();
        }
    }

    internal void Attach(ObjectTree tree, AgentManager agents)
    {
        _station.Switch(!_storage.IsBlocked);
        _station.Host = new AdapterObject(tree, agents, Name, _station, _storage);
    }

    internal void Detach() => _station.Host?.Close();

    internal void Forget(Station device)
    {
        _station.Host?.Forget(device);
        _storage.Devices.Remove(device);
    }

    private List<Advertisement> ListAdvertisements()
    {
        ThrowIfRemoved();
        return _station.IsOn ? _station.Advertisements : [];
    }

    private AdapterObject RequireHost()
    {
        ThrowIfRemoved();
        return _station.Host ?? throw new InvalidOperationException("The FakeBlueZ is stopped. Call RestartAsync first.");
    }

    private void ThrowIfRemoved()
    {
        if (IsRemoved)
        {
            throw new InvalidOperationException($"The adapter {Name} has been removed.");
        }
    }
}
