using System.Net;
using System.Runtime.CompilerServices;

namespace DBusGen.Desktop;

/// <summary>How far the network goes.</summary>
public enum NetworkReach
{
    /// <summary>The desktop does not say.</summary>
    Unknown = 0,

    /// <summary>There is no route to the internet.</summary>
    Local = 1,

    /// <summary>There is a route, but the internet does not answer.</summary>
    Limited = 2,

    /// <summary>The user must first sign in to the network.</summary>
    CaptivePortal = 3,

    /// <summary>The internet can be reached.</summary>
    Internet = 4,
}

/// <summary>The state of the network.</summary>
/// <param name="IsAvailable">There is a default route.</param>
/// <param name="IsMetered">Traffic costs the user money, so large transfers should wait.</param>
/// <param name="Reach">How far it goes.</param>
public sealed record NetworkStatus(bool IsAvailable, bool IsMetered, NetworkReach Reach);

/// <summary>Whether the machine is online.</summary>
/// <param name="connection">The session bus.</param>
public sealed class NetworkMonitorPortal(DBusConnection connection) : Portal(connection, "NetworkMonitor")
{
    private NetworkMonitorPortalProxy Proxy => new(Connection, BusName, Path);

    /// <summary>Reads the status.</summary>
    public Task<NetworkStatus> GetStatusAsync(CancellationToken cancellationToken = default) => LoadStatusAsync(cancellationToken);

    /// <summary>Gives the present status, and then each new one. Quick changes may come as one. It outlasts a restart of the portal.</summary>
    public IAsyncEnumerable<NetworkStatus> WatchStatusAsync(CancellationToken cancellationToken = default) =>
        FollowStatusAsync(CancellationToken.None).EndWithConnection(Connection, cancellationToken);

    /// <summary>Tells whether a host's name resolves and there is a route to it. No connection is made.</summary>
    public async Task<bool> CanReachAsync(string host, int port, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(host);
        ArgumentOutOfRangeException.ThrowIfNegative(port);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(port, IPEndPoint.MaxPort);
        return await CallAsync(() => Proxy.CanReachAsync(host, (uint)port, cancellationToken), cancellationToken).ConfigureAwait(false);
    }

    private async IAsyncEnumerable<NetworkStatus> FollowStatusAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var changes = await Proxy.Signals.Changed.SubscribeAsync(null, cancellationToken).ConfigureAwait(false);
        using var states = await Proxy
            .WatchStateAsync(LoadStatusAsync, CommonOptions.LoadedAtStart, cancellationToken)
            .ConfigureAwait(false);
        states.ReloadOn(changes);
        await foreach (NetworkStatus status in states.SelectChanges(state => state, Equals, cancellationToken).ConfigureAwait(false))
        {
            yield return status;
        }
    }

    private async Task<NetworkStatus> LoadStatusAsync(DBusCallContext call)
    {
        var values = await CallAsync(() => Proxy.GetStatusAsync(call), call.CancellationToken).ConfigureAwait(false);
        Results results = Variant.Create(values).Get<Results>();
        NetworkReach reach =
            results.Connectivity <= (uint)NetworkReach.Internet ? (NetworkReach)results.Connectivity : NetworkReach.Unknown;
        return new NetworkStatus(results.Available, results.Metered, reach);
    }

    private async Task<T> CallAsync<T>(Func<Task<T>> call, CancellationToken cancellationToken)
    {
        await RequireVersionAsync(3, "Asking about the network", cancellationToken).ConfigureAwait(false);
        await PrepareUseAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            return await call().ConfigureAwait(false);
        }
        catch (DBusException error) when (error.ErrorName == "org.freedesktop.portal.Error.NotAllowed")
        {
            throw new DBusException(error.ErrorName, "The NetworkMonitor portal answers a Flatpak only if it has --share=network.", error);
        }
    }

    [DBusDictionary(Lenient = true)]
    internal sealed record Results(
        [DBusMember("available")] bool Available = false,
        [DBusMember("metered")] bool Metered = false,
        [DBusMember("connectivity")] uint Connectivity = 0
    );
}
