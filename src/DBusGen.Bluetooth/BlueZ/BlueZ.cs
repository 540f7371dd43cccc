namespace DBusGen.Bluetooth;

/// <summary>How every class here reaches bluetoothd.</summary>
internal static class BlueZ
{
    public const string Name = "org.bluez";
    public const string Adapter = "org.bluez.Adapter1";
    public const string Device = "org.bluez.Device1";
    public const string Service = "org.bluez.GattService1";
    public const string Characteristic = "org.bluez.GattCharacteristic1";
    public const string Descriptor = "org.bluez.GattDescriptor1";

    /// <summary>The longest value that GATT allows.</summary>
    public const int MaxValueLength = 512;

    public static IReadOnlyDictionary<string, Variant> NoOptions { get; } = new Dictionary<string, Variant>();

    /// <summary>For calls that wait for the radio, on which BlueZ has time limits of its own, longer than a call's.</summary>
    public static DBusCallContext Patient => CommonOptions.NoTimeout(CancellationToken.None);

    /// <summary>
    /// Calls never start bluetoothd. The system does that when there is an adapter, and without one the attempt hangs until it times out.
    /// </summary>
    public static TProxy Open<TProxy>(DBusConnection bus, ObjectPath path)
        where TProxy : DBusProxyBase, IDBusProxy<TProxy> => bus.CreateProxy<TProxy>(Name, path, CommonOptions.NoAutoStart);

    /// <summary>Lists the objects at or below a path, one entry for each interface, in the order of their paths.</summary>
    public static async Task<BlueZObject[]> ListAsync(DBusConnection bus, ObjectPath root, CancellationToken cancellationToken)
    {
        var objects = await Open<ObjectListProxy>(bus, "/")
            .GetManagedObjectsAsync(cancellationToken)
            .Trying("ask BlueZ")
            .ConfigureAwait(false);
        return
        [
            .. objects
                .Where(found => IsWithin(found.Key, root))
                .OrderBy(found => found.Key.Value, StringComparer.Ordinal)
                .SelectMany(found => found.Value.Select(part => new BlueZObject(found.Key, part.Key, part.Value))),
        ];
    }

    public static bool IsWithin(ObjectPath path, ObjectPath root) =>
        path.Value.StartsWith(root.Value, StringComparison.Ordinal) && (path == root || path.Value[root.Value.Length] == '/');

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

    public static void CheckValueLength(ReadOnlyMemory<byte> value)
    {
        if (value.Length > MaxValueLength)
        {
            throw new ArgumentException($"The value has {value.Length} bytes, and GATT allows {MaxValueLength}.", nameof(value));
        }
    }
}
