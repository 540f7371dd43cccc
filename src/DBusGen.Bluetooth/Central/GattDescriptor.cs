namespace DBusGen.Bluetooth;

/// <summary>A descriptor of a connected device's characteristic.</summary>
public sealed class GattDescriptor
{
    private readonly DeviceLink _link;
    private readonly GattDescriptorProxy _proxy;

    internal GattDescriptor(DeviceLink link, ObjectPath path, DescriptorProperties properties)
    {
        _link = link;
        _proxy = BlueZ.Open<GattDescriptorProxy>(link.Bus, path);
        Uuid = BluetoothUuid.Parse(properties.UUID ?? "");
    }

    /// <summary>Its id.</summary>
    public BluetoothUuid Uuid { get; }

    /// <inheritdoc cref="GattCharacteristic.ReadAsync"/>
    public Task<byte[]> ReadAsync(CancellationToken cancellationToken = default) =>
        _link.ReadAsync(_proxy.Path, $"read {Uuid}", () => _proxy.ReadValueAsync(BlueZ.NoOptions, BlueZ.NoTimeout), cancellationToken);

    /// <inheritdoc cref="GattCharacteristic.WriteAsync"/>
    public Task WriteAsync(ReadOnlyMemory<byte> value, CancellationToken cancellationToken = default)
    {
        BlueZ.CheckValueLength(value);
        byte[] copy = value.ToArray();
        return _link.RequestAsync(
            _proxy.Path,
            $"write {Uuid}",
            () => _proxy.WriteValueAsync(copy, BlueZ.NoOptions, BlueZ.NoTimeout),
            cancellationToken
        );
    }

    /// <summary>Gives the id.</summary>
    public override string ToString() => Uuid.ToString();
}
