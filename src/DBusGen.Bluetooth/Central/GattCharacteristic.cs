namespace DBusGen.Bluetooth;

/// <summary>
/// A characteristic of a connected device. Reads and writes may be started together: they go out one at a time, in order. Each throws
/// <see cref="BluetoothException"/> if the device refuses or goes.
/// </summary>
public sealed class GattCharacteristic
{
    private static readonly Dictionary<string, Variant> WithResponse = new() { ["type"] = "request" };
    private static readonly Dictionary<string, Variant> WithoutResponse = new() { ["type"] = "command" };

    private readonly DeviceLink _link;

    internal GattCharacteristic(
        DeviceLink link,
        ObjectPath path,
        CharacteristicProperties properties,
        IEnumerable<GattDescriptor> descriptors
    )
    {
        _link = link;
        Proxy = BlueZ.Open<GattCharacteristicProxy>(link.Bus, path);
        Uuid = BluetoothUuid.Parse(properties.UUID ?? "");
        Abilities = (properties.Flags ?? []).Aggregate(GattAbilities.None, (all, flag) => all | ParseAbility(flag));
        MaxPacketLength = BlueZ.GetPacketLength(properties.MTU);
        Descriptors = [.. descriptors];
    }

    /// <summary>Its id.</summary>
    public BluetoothUuid Uuid { get; }

    /// <summary>What it can do.</summary>
    public GattAbilities Abilities { get; }

    /// <summary>The bytes that fit in a notification or a write without response. Null before BlueZ 5.62; 20 always fit.</summary>
    public int? MaxPacketLength { get; }

    /// <summary>Its descriptors.</summary>
    public IReadOnlyList<GattDescriptor> Descriptors { get; }

    /// <summary>The characteristic's own members, for what this class does not cover.</summary>
    public GattCharacteristicProxy Proxy { get; }

    /// <summary>Reads the whole value from the device.</summary>
    public Task<byte[]> ReadAsync(CancellationToken cancellationToken = default) =>
        _link.ReadAsync(Proxy.Path, $"read {Uuid}", () => Proxy.ReadValueAsync(BlueZ.NoOptions, BlueZ.NoTimeout), cancellationToken);

    /// <summary>Writes up to 512 bytes, and waits for the device's answer.</summary>
    public Task WriteAsync(ReadOnlyMemory<byte> value, CancellationToken cancellationToken = default)
    {
        BlueZ.CheckValueLength(value);
        return SendAsync(value.ToArray(), WithResponse, cancellationToken);
    }

    /// <summary>Writes one packet, and waits only until BlueZ has queued it.</summary>
    /// <exception cref="ArgumentException">The value is longer than <see cref="MaxPacketLength"/>.</exception>
    public Task WriteWithoutResponseAsync(ReadOnlyMemory<byte> value, CancellationToken cancellationToken = default)
    {
        BlueZ.CheckValueLength(value);
        if (value.Length > MaxPacketLength)
        {
            throw new ArgumentException(
                $"The value has {value.Length} bytes, and a packet on this link holds {MaxPacketLength}.",
                nameof(value)
            );
        }

        // The device would drop it, and could not say so.
        if (!Abilities.HasFlag(GattAbilities.WriteWithoutResponse))
        {
            return Task.FromException(new BluetoothException(BluetoothError.NotSupported, $"{Uuid} cannot be written without response."));
        }

        return SendAsync(value.ToArray(), WithoutResponse, cancellationToken);
    }

    /// <summary>
    /// Turns notifications or indications on. The result keeps each value from then on until you read it, the very first included.
    /// </summary>
    /// <param name="cancellationToken">Cancels subscribing, not the subscription.</param>
    public Task<GattNotifications> SubscribeAsync(CancellationToken cancellationToken = default) =>
        GattNotifications.StartAsync(_link, this, cancellationToken);

    /// <summary>
    /// Subscribes through a socket that bypasses the bus, so that no other user can overhear and no read shows as a notification. Until it
    /// is disposed, nobody else on this machine can subscribe.
    /// </summary>
    /// <param name="cancellationToken">Cancels subscribing, not the subscription.</param>
    /// <exception cref="BluetoothException">There is another subscriber, or BlueZ offers no socket for this characteristic.</exception>
    public Task<GattNotifications> SubscribeExclusivelyAsync(CancellationToken cancellationToken = default) =>
        GattNotifications.AcquireAsync(_link, this, cancellationToken);

    /// <summary>Gives the id.</summary>
    public override string ToString() => Uuid.ToString();

    private static GattAbilities ParseAbility(string flag) =>
        flag switch
        {
            "read" => GattAbilities.Read,
            "write" => GattAbilities.Write,
            "write-without-response" => GattAbilities.WriteWithoutResponse,
            "notify" => GattAbilities.Notify,
            "indicate" => GattAbilities.Indicate,
            _ => GattAbilities.None,
        };

    /// <summary>Takes a copy, since the caller may refill its buffer while this waits for its turn.</summary>
    private Task SendAsync(byte[] copy, Dictionary<string, Variant> options, CancellationToken cancellationToken) =>
        _link.RequestAsync(Proxy.Path, $"write {Uuid}", () => Proxy.WriteValueAsync(copy, options, BlueZ.NoTimeout), cancellationToken);
}
