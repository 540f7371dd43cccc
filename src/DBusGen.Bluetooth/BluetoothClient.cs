using System.Runtime.CompilerServices;

namespace DBusGen.Bluetooth;

/// <summary>The way into BlueZ. It holds no state, so it stays good when bluetoothd restarts.</summary>
/// <param name="bus">A connection to the system bus, which stays yours.</param>
/// EXAMPLE bluetooth-read
public sealed class BluetoothClient(DBusConnection bus)
{
    private static readonly ObjectPath Root = "/org/bluez";

    private readonly DBusConnection _bus = bus ?? throw new ArgumentNullException(nameof(bus));

    /// <summary>Gives an adapter.</summary>
    /// <param name="nameOrAddress">Such as <c>hci0</c>. Null gives the first that is on, or else the first.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="BluetoothException">There is no such adapter, or bluetoothd is not running.</exception>
    public async Task<BluetoothAdapter> GetAdapterAsync(string? nameOrAddress = null, CancellationToken cancellationToken = default)
    {
        BlueZObject[] adapters = await ListAdaptersAsync(cancellationToken).ConfigureAwait(false);
        BlueZObject? found = nameOrAddress is null
            ? Array.Find(adapters, adapter => adapter.GetFlag(nameof(IAdapter.Powered)) == true) ?? adapters.FirstOrDefault()
            : Array.Find(adapters, adapter =>
                adapter.Path.Name == nameOrAddress || BluetoothAddress.AreEqual(adapter.GetText("Address"), nameOrAddress)
            );
        if (found is null)
        {
            throw new BluetoothException(
                BluetoothError.DoesNotExist,
                adapters.Length == 0
                    ? "There is no Bluetooth adapter."
                    : $"There is no adapter {nameOrAddress}, only {string.Join(", ", adapters.Select(adapter => adapter.Path.Name))}."
            );
        }

        return new BluetoothAdapter(_bus, found);
    }

    /// <summary>Lists the adapters, by name.</summary>
    /// <exception cref="BluetoothException">bluetoothd is not running.</exception>
    public async Task<IReadOnlyList<BluetoothAdapter>> GetAdaptersAsync(CancellationToken cancellationToken = default) =>
        Array.ConvertAll(await ListAdaptersAsync(cancellationToken).ConfigureAwait(false), adapter => new BluetoothAdapter(_bus, adapter));

    /// <summary>Gives the adapters now, and again when one comes or goes. While bluetoothd is not running, there are none.</summary>
    public async IAsyncEnumerable<IReadOnlyList<BluetoothAdapter>> WatchAdaptersAsync(
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        using var changes = new EventQueue<bool>(keepsOnlyLatest: true);
        var signals = BlueZ.Open<ObjectListProxy>(_bus, "/").Signals;
        await changes
            .FeedFromAsync(signals.InterfacesAdded.SubscribeAsync(added => Notice(added.Item2.Keys), null, cancellationToken))
            .ConfigureAwait(false);
        await changes
            .FeedFromAsync(signals.InterfacesRemoved.SubscribeAsync(removed => Notice(removed.Item2), null, cancellationToken))
            .ConfigureAwait(false);

        // Its first callback, with the present owner, causes the first list.
        await changes.FeedFromAsync(_bus.WatchNameAsync(BlueZ.Name, _ => changes.Add(true), null, cancellationToken)).ConfigureAwait(false);

        IReadOnlyList<BluetoothAdapter>? last = null;
        await foreach (bool _ in changes.ReadAllAsync(cancellationToken).ConfigureAwait(false))
        {
            IReadOnlyList<BluetoothAdapter> adapters = await GetAdaptersIfAnyAsync(cancellationToken).ConfigureAwait(false);
            if (last is null || !adapters.SequenceEqual(last))
            {
                last = adapters;
                yield return adapters;
            }
        }

        void Notice(IEnumerable<string> interfaces)
        {
            if (interfaces.Contains(BlueZ.Adapter))
            {
                changes.Add(true);
            }
        }
    }

    /// <summary>
    /// Makes an agent the machine's default, until the result is disposed. It then answers devices that begin to pair by themselves, as a
    /// peripheral needs, and serves this connection's own pairings.
    /// </summary>
    /// <exception cref="BluetoothException">The connection has an agent already.</exception>
    public Task<BluetoothRegistration> RegisterAgentAsync(PairingAgent agent, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(agent);
        return ServedAgent.RegisterAsync(_bus, agent, onlyFor: null, cancellationToken);
    }

    private async Task<BlueZObject[]> ListAdaptersAsync(CancellationToken cancellationToken) =>
        Array.FindAll(await BlueZ.ListAsync(_bus, Root, cancellationToken).ConfigureAwait(false), found =>
            found.Interface == BlueZ.Adapter
        );

    private async Task<IReadOnlyList<BluetoothAdapter>> GetAdaptersIfAnyAsync(CancellationToken cancellationToken)
    {
        try
        {
            return await GetAdaptersAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.MeansNoService() || error.MeansNoMember() || error.ErrorName == DBusErrors.Disconnected)
        {
            return [];
        }
    }
}
