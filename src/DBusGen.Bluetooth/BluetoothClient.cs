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
    /// <param name="nameOrAddress">Such as <c>hci0</c>. Null gives the first that has Low Energy, and of those one that is on.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="BluetoothException">There is no such adapter, or bluetoothd is not running.</exception>
    public async Task<BluetoothAdapter> GetAdapterAsync(string? nameOrAddress = null, CancellationToken cancellationToken = default)
    {
        using DBusObjectView view = await BlueZ.OpenViewAsync(_bus, "ask BlueZ", cancellationToken).ConfigureAwait(false);
        (ObjectPath path, AdapterProperties properties) = ChooseAdapter(
            BlueZ.Confirm(_bus, view, view.List<AdapterProperties>()),
            nameOrAddress
        );
        return new BluetoothAdapter(_bus, path, properties);
    }

    /// <summary>Lists the adapters, by name.</summary>
    /// <exception cref="BluetoothException">bluetoothd is not running.</exception>
    public async Task<IReadOnlyList<BluetoothAdapter>> GetAdaptersAsync(CancellationToken cancellationToken = default)
    {
        using DBusObjectView view = await BlueZ.OpenViewAsync(_bus, "ask BlueZ", cancellationToken).ConfigureAwait(false);
        return BlueZ.Confirm(_bus, view, ListAdapters(view));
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
        return AgentSlot.Of(_bus).RegisterDefaultAsync(agent, cancellationToken);
    }

    /// <summary>
    /// Serves and advertises until the token fires, and does so again whenever bluetoothd has restarted or the adapter is back.
    /// </summary>
    /// <param name="services">What to offer. With none, it only advertises.</param>
    /// <param name="advertisement">What to say.</param>
    /// <param name="options">The adapter, an agent, and news for a log.</param>
    /// <param name="cancellationToken">Ends it, with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="DBusException">No later attempt could succeed, as with an advertisement that is too long.</exception>
    public Task KeepServingAsync(
        IEnumerable<LocalService> services,
        Advertisement advertisement,
        BluetoothLoopOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(advertisement);
        LocalService[] offered = [.. services];
        return new BluetoothLoop(_bus, options ?? new()).RunAsync(round => round.ServeAsync(offered, advertisement), cancellationToken);
    }

    /// <summary>
    /// Finds a device, connects, and runs your code. When the link, the adapter or bluetoothd goes, it does all that again.
    /// </summary>
    /// <param name="filter">Which device.</param>
    /// <param name="use">
    /// Subscribes and works for one link. Its token fires when that has ended. If it returns while the link is still up, so does this. The
    /// same holds for an exception, except that a <see cref="BluetoothException"/> always leads to another try.
    /// </param>
    /// <param name="options">The adapter, an agent, and news for a log.</param>
    /// <param name="cancellationToken">Ends it, with <see cref="OperationCanceledException"/>.</param>
    public Task KeepConnectedAsync(
        ScanFilter filter,
        Func<GattConnection, CancellationToken, Task> use,
        BluetoothLoopOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(filter);
        ArgumentNullException.ThrowIfNull(use);
        return new BluetoothLoop(_bus, options ?? new()).RunAsync(round => round.ConnectAsync(filter, use), cancellationToken);
    }

    internal static (ObjectPath Path, AdapterProperties Properties) ChooseAdapter(
        (ObjectPath Path, AdapterProperties Properties)[] adapters,
        string? nameOrAddress
    )
    {
        if (adapters.Length == 0)
        {
            throw new BluetoothException(BluetoothError.DoesNotExist, "There is no Bluetooth adapter.");
        }

        if (nameOrAddress is null)
        {
            return adapters.MaxBy(adapter => (adapter.Properties.MayHaveLowEnergy(), adapter.Properties.Powered == true));
        }

        int index = Array.FindIndex(adapters, adapter =>
            adapter.Path.Name == nameOrAddress || BluetoothAddress.AreEqual(adapter.Properties.Address, nameOrAddress)
        );
        if (index < 0)
        {
            string names = string.Join(", ", adapters.Select(adapter => adapter.Path.Name));
            throw new BluetoothException(BluetoothError.DoesNotExist, $"There is no adapter {nameOrAddress}, only {names}.");
        }

        return adapters[index];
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
