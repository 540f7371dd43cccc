namespace DBusGen.Bluetooth;

/// <summary>How every class here reaches bluetoothd.</summary>
internal static class BlueZ
{
    public const string Name = "org.bluez";

    /// <summary>The longest value that GATT allows.</summary>
    public const int MaxValueLength = 512;

    public static IReadOnlyDictionary<string, Variant> NoOptions { get; } = new Dictionary<string, Variant>();

    /// <summary>For calls that wait for the radio, on which BlueZ has time limits of its own, longer than a call's.</summary>
    public static DBusCallContext NoTimeout => CommonOptions.NoTimeout(CancellationToken.None);

    /// <summary>
    /// Calls never start bluetoothd. The system does that when there is an adapter, and without one the attempt hangs until it times out.
    /// </summary>
    public static TProxy Open<TProxy>(DBusConnection bus, ObjectPath path)
        where TProxy : DBusProxyBase, IDBusProxy<TProxy> => bus.CreateProxy<TProxy>(Name, path, CommonOptions.NoAutoStart);

    /// <param name="bus">The connection.</param>
    /// <param name="attempt">What the view is for, to follow "Could not".</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    public static Task<DBusObjectView> OpenViewAsync(DBusConnection bus, string attempt, CancellationToken cancellationToken) =>
        DBusObjectView
            .CreateAsync(bus, Name, "/", CommonOptions.NoAutoStart with { CancellationToken = cancellationToken })
            .Trying(attempt);

    /// <summary>Opens a view for a stream. It waits for a bluetoothd that is slow, and is empty while there is none.</summary>
    public static Task<DBusObjectView> FollowAsync(DBusConnection bus, CancellationToken cancellationToken) =>
        DBusObjectView.FollowAsync(bus, Name, "/", cancellationToken);

    /// <summary>Lists the objects at or below a path, in the order of their paths, which for GATT is the device's own.</summary>
    public static (ObjectPath Path, T Properties)[] List<T>(this DBusObjectView view, ObjectPath? root = null)
        where T : class, IDBusSnapshot<T> =>
        [.. view.GetSnapshots<T>(root).OrderBy(found => found.Key.Value, StringComparer.Ordinal).Select(found => (found.Key, found.Value))];

    /// <summary>Passes on what was just taken from a view, unless bluetoothd has left. That empties the view, which is no answer.</summary>
    public static T Confirm<T>(DBusConnection bus, DBusObjectView view, T found) =>
        view.HasServiceLeft ? throw DescribeLeaving(bus) : found;

    /// <summary>Says why all objects have left a view, which also happens when the bus is lost.</summary>
    public static DBusException DescribeLeaving(DBusConnection bus) =>
        bus is { State: DBusConnectionState.Closed, LastFailure: { } loss }
            ? new DBusException(DBusErrors.Disconnected, loss.Message, loss)
            : new BluetoothException(BluetoothError.ServiceUnavailable, "bluetoothd has stopped.");

    /// <summary>For what was waiting on a stream that has ended quietly.</summary>
    public static DBusException ConnectionDisposed() => new(DBusErrors.Disconnected, "The connection to the bus was disposed.");

    /// <summary>Turns the call's error into a <see cref="BluetoothException"/>.</summary>
    /// <param name="call">A call to BlueZ.</param>
    /// <param name="attempt">What it is for, to follow "Could not".</param>
    public static async Task Trying(this Task call, string attempt)
    {
        try
        {
            await call.ConfigureAwait(false);
        }
        catch (DBusException error) when (error is not BluetoothException && BluetoothException.From(error, attempt) is { } typed)
        {
            throw typed;
        }
    }

    /// <inheritdoc cref="Trying(Task, string)"/>
    public static async Task<T> Trying<T>(this Task<T> call, string attempt)
    {
        await ((Task)call).Trying(attempt).ConfigureAwait(false);
        return await call.ConfigureAwait(false);
    }

    /// <summary>Gives the bytes that are left of a packet when ATT has taken its three.</summary>
    public static int? GetPacketLength(ushort? mtu) => mtu is { } size ? Math.Min(size - 3, MaxValueLength) : null;

    public static void CheckValueLength(ReadOnlyMemory<byte> value)
    {
        if (value.Length > MaxValueLength)
        {
            throw new ArgumentException($"The value has {value.Length} bytes, and GATT allows {MaxValueLength}.", nameof(value));
        }
    }
}
