using System.Runtime.CompilerServices;

namespace DBusGen.NetworkManager;

/// <summary>The way into NetworkManager. It holds no state, so it stays good when that restarts.</summary>
/// <param name="bus">A connection to the system bus, which stays yours.</param>
/// <example>
/// <code>
/// var wifi = await new NetworkClient(bus).GetWifiAsync();
/// await wifi.JoinAsync("HomeNet", password);
/// </code>
/// </example>
public sealed class NetworkClient(DBusConnection bus)
{
    /// <summary>NetworkManager's own members, for what this class does not cover.</summary>
    public NetworkManagerProxy Proxy { get; } =
        Daemon.Open<NetworkManagerProxy>(bus ?? throw new ArgumentNullException(nameof(bus)), Daemon.ManagerPath);

    /// <summary>The saved profiles.</summary>
    public NetworkProfiles Profiles { get; } = new(bus);

    private DBusConnection Bus => Proxy.Connection;

    /// <summary>Says how far the machine is connected.</summary>
    /// <exception cref="NetworkException">NetworkManager is not running.</exception>
    public Task<NetworkState> GetStateAsync(CancellationToken cancellationToken = default) =>
        ReadAsync(NetworkState.From, cancellationToken);

    /// <summary>Gives the state now and after each change. It is <see cref="NetworkingState.Unknown"/> while NetworkManager is away.</summary>
    public IAsyncEnumerable<NetworkState> WatchStateAsync(CancellationToken cancellationToken = default) =>
        Watch(NetworkState.From, cancellationToken);

    /// <summary>Lists the devices with their addresses, by name.</summary>
    /// <exception cref="NetworkException">NetworkManager is not running.</exception>
    public Task<IReadOnlyList<NetworkDevice>> GetDevicesAsync(CancellationToken cancellationToken = default) =>
        ReadAsync(NetworkDevice.ListFrom, cancellationToken);

    /// <summary>Gives the devices now and after each change. There are none while NetworkManager is away.</summary>
    public IAsyncEnumerable<IReadOnlyList<NetworkDevice>> WatchDevicesAsync(CancellationToken cancellationToken = default) =>
        Watch(NetworkDevice.ListFrom, cancellationToken);

    /// <summary>Gives a Wi-Fi device.</summary>
    /// <param name="name">Such as <c>wlan0</c>. Null gives the first that NetworkManager manages.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="NetworkException">There is no such device, or NetworkManager is not running.</exception>
    public async Task<WifiDevice> GetWifiAsync(string? name = null, CancellationToken cancellationToken = default)
    {
        using Radio radio = await Radio.OpenAsync(new Attempt(Bus, "use Wi-Fi", cancellationToken), name).ConfigureAwait(false);
        return new WifiDevice(Bus, radio.Name);
    }

    /// <summary>Turns all Wi-Fi radios on or off. That lasts through a reboot.</summary>
    /// <exception cref="NetworkException">It is not permitted, or NetworkManager is not running.</exception>
    public Task SetWifiEnabledAsync(bool isOn, CancellationToken cancellationToken = default) =>
        new Attempt(Bus, $"turn Wi-Fi {(isOn ? "on" : "off")}", cancellationToken).ChangeAsync(
            call => Proxy.Properties.WirelessEnabled.SetAsync(isOn, call),
            Daemon.SwitchAction
        );

    /// <summary>Remembers the state of all devices, and of the profiles that are active, so that a change cannot cut the machine off.</summary>
    /// <param name="timeout">After this, NetworkManager returns to that state unless the checkpoint has been confirmed.</param>
    /// <param name="cancellationToken">Cancels making it.</param>
    /// <exception cref="NetworkException">There is a checkpoint already, or it is not permitted.</exception>
    public Task<NetworkCheckpoint> CreateCheckpointAsync(TimeSpan timeout, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(timeout, TimeSpan.Zero);
        uint seconds = (uint)Math.Min(Math.Ceiling(timeout.TotalSeconds), int.MaxValue);
        return NetworkCheckpoint.CreateAsync(new Attempt(Bus, "make a checkpoint", cancellationToken), seconds);
    }

    private async Task<T> ReadAsync<T>(Func<DBusObjectView, T> describe, CancellationToken cancellationToken)
    {
        var attempt = new Attempt(Bus, "ask NetworkManager", cancellationToken);
        using DBusObjectView view = await attempt.OpenViewAsync().ConfigureAwait(false);
        return attempt.Confirm(view, describe(view));
    }

    private IAsyncEnumerable<T> Watch<T>(Func<DBusObjectView, T> describe, CancellationToken cancellationToken)
        where T : class =>
        DescribeAfterEachChangeAsync(describe, CancellationToken.None)
            .SelectChanges(state => state, Equals, CancellationToken.None)
            .EndWithConnection(Bus, cancellationToken);

    private async IAsyncEnumerable<T> DescribeAfterEachChangeAsync<T>(
        Func<DBusObjectView, T> describe,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        using DBusObjectView view = await DBusObjectView
            .FollowAsync(Bus, Daemon.Name, Daemon.Root, cancellationToken)
            .ConfigureAwait(false);
        using var changes = new DBusMergedSubscription<bool>(Bus);
        changes.Post(true);
        changes.Add(view.WatchSnapshots<ManagerProperties>(), _ => true);
        changes.Add(view.WatchSnapshots<DeviceProperties>(), _ => true);
        changes.Add(view.WatchSnapshots<ActiveProperties>(), _ => true);
        changes.Add(view.WatchSnapshots<Ip4ConfigProxy.PropertySnapshot>(), _ => true);
        changes.Add(view.WatchSnapshots<Ip6ConfigProxy.PropertySnapshot>(), _ => true);
        await foreach (bool _ in changes.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            // A view empties when its connection closes, which is no news of the network.
            T state = describe(view);
            if (Bus.State != DBusConnectionState.Closed)
            {
                yield return state;
            }
        }
    }
}
