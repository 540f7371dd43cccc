using System.Runtime.CompilerServices;

namespace DBusGen.Bluetooth;

/// <summary>The way into BlueZ. It holds no state, so it stays good when bluetoothd restarts.</summary>
/// <param name="bus">A connection to the system bus, which stays yours.</param>
/// <example>
/// <code>
/// var adapter = await new BluetoothClient(bus).GetAdapterAsync();
/// var device = await adapter.FindDeviceAsync(new() { NamePrefix = "Thermo" });
/// await using var connection = await device.ConnectAsync();
/// var temperature = await connection.GetCharacteristicAsync(0x2A6E);
/// byte[] value = await temperature.ReadAsync();
/// </code>
/// </example>
public sealed class BluetoothClient(DBusConnection bus)
{
    private readonly DBusConnection _bus = bus ?? throw new ArgumentNullException(nameof(bus));

    /// <summary>Gives an adapter.</summary>
    /// <param name="nameOrAddress">Such as <c>hci0</c>. Null gives the first that is on, or else the first.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="BluetoothException">There is no such adapter, or bluetoothd is not running.</exception>
    public async Task<BluetoothAdapter> GetAdapterAsync(string? nameOrAddress = null, CancellationToken cancellationToken = default)
    {
        using DBusObjectView view = await BlueZ.OpenViewAsync(_bus, "ask BlueZ", cancellationToken).ConfigureAwait(false);
        (ObjectPath Path, AdapterProperties Properties)[] adapters = view.List<AdapterProperties>();
        if (adapters.Length == 0)
        {
            throw new BluetoothException(BluetoothError.DoesNotExist, "There is no Bluetooth adapter.");
        }

        int index = nameOrAddress is null
            ? Math.Max(0, Array.FindIndex(adapters, adapter => adapter.Properties.Powered == true))
            : Array.FindIndex(adapters, adapter =>
                adapter.Path.Name == nameOrAddress || BluetoothAddress.AreEqual(adapter.Properties.Address, nameOrAddress)
            );
        if (index < 0)
        {
            string names = string.Join(", ", adapters.Select(adapter => adapter.Path.Name));
            throw new BluetoothException(BluetoothError.DoesNotExist, $"There is no adapter {nameOrAddress}, only {names}.");
        }

        return new BluetoothAdapter(_bus, adapters[index].Path, adapters[index].Properties);
    }

    /// <summary>Lists the adapters, by name.</summary>
    /// <exception cref="BluetoothException">bluetoothd is not running.</exception>
    public async Task<IReadOnlyList<BluetoothAdapter>> GetAdaptersAsync(CancellationToken cancellationToken = default)
    {
        using DBusObjectView view = await BlueZ.OpenViewAsync(_bus, "ask BlueZ", cancellationToken).ConfigureAwait(false);
        return ListAdapters(view);
    }

    /// <summary>Gives the adapters now, and again when one comes or goes. While bluetoothd is not running, there are none.</summary>
    public IAsyncEnumerable<IReadOnlyList<BluetoothAdapter>> WatchAdaptersAsync(CancellationToken cancellationToken = default) =>
        ListAfterEachChangeAsync(CancellationToken.None)
            .SelectChanges(adapters => adapters, Enumerable.SequenceEqual, CancellationToken.None)
            .EndWithConnection(_bus, cancellationToken);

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

    private async IAsyncEnumerable<IReadOnlyList<BluetoothAdapter>> ListAfterEachChangeAsync(
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        using DBusObjectView view = await BlueZ.FollowAsync(_bus, cancellationToken).ConfigureAwait(false);
        using var changes = view.WatchSnapshots<AdapterProperties>();
        yield return ListAdapters(view);
        await foreach (var change in changes.WithCancellation(cancellationToken).ConfigureAwait(false))
        {
            // The view may be ahead. A slow reader is still to see that an adapter was away, since that has ended its registrations.
            BluetoothAdapter[] adapters = change switch
            {
                { HasServiceLeft: true } => [],
                { Kind: DBusObjectChangeKind.Removed } => Array.FindAll(ListAdapters(view), adapter => adapter.Proxy.Path != change.Path),
                _ => ListAdapters(view),
            };

            // A view empties when its connection closes, which is no news of the adapters.
            if (_bus.State != DBusConnectionState.Closed)
            {
                yield return adapters;
            }
        }
    }

    private BluetoothAdapter[] ListAdapters(DBusObjectView view) =>
        Array.ConvertAll(view.List<AdapterProperties>(), adapter => new BluetoothAdapter(_bus, adapter.Path, adapter.Properties));
}
