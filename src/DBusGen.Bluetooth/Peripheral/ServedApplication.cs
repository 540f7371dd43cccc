namespace DBusGen.Bluetooth;

/// <summary>Exports services as the tree of objects that BlueZ reads.</summary>
internal static class ServedApplication
{
    public static Task<BluetoothRegistration> RegisterAsync(
        AdapterProxy adapter,
        LocalService[] services,
        CancellationToken cancellationToken
    )
    {
        if (services.Length == 0 || Array.Exists(services, service => service is null))
        {
            throw new ArgumentException("Give at least one service, and none that is null.", nameof(services));
        }

        DBusConnection bus = adapter.Connection;
        GattManagerProxy manager = BlueZ.Open<GattManagerProxy>(bus, adapter.Path);
        return BluetoothRegistration.StartAsync(
            bus,
            adapter.Path,
            $"offer services on {adapter.Path.Name}",
            RegisterAsync,
            path => manager.UnregisterApplicationAsync(path),
            cancellationToken
        );

        Task RegisterAsync(BluetoothRegistration registration)
        {
            for (int i = 0; i < services.Length; i++)
            {
                ExportService(bus, registration, Child(registration.Path, "service", i), services[i]);
            }

            // The manager comes last, so that no object is announced to the whole bus.
            registration.Own(bus.ExportObjectManager(registration.Path));
            return manager.RegisterApplicationAsync(registration.Path, BlueZ.NoOptions);
        }
    }

    /// <summary>Gives the part of a value that a read asks for.</summary>
    public static byte[] From(byte[] value, int offset) =>
        offset <= value.Length
            ? value[offset..]
            : throw new BluetoothException(BluetoothError.InvalidOffset, "The offset lies beyond the value.");

    // The numbers are padded, so that the paths sort as the user listed the objects.
    private static ObjectPath Child(ObjectPath parent, string kind, int index) => $"{parent}/{kind}{index:x4}";

    private static void ExportService(DBusConnection bus, BluetoothRegistration registration, ObjectPath path, LocalService service)
    {
        registration.Export(path, new ServedServiceStub(new ServedService(service.Uuid.ToString())));
        for (int i = 0; i < service.Characteristics.Count; i++)
        {
            LocalCharacteristic characteristic = service.Characteristics[i];
            ObjectPath characteristicPath = Child(path, "characteristic", i);
            var served = new ServedCharacteristic(bus, registration.Daemon, characteristicPath, characteristic);
            registration.Own(served);
            registration.Export(characteristicPath, new ServedCharacteristicStub(served));

            int count = 0;
            foreach ((BluetoothUuid uuid, byte[] value) in characteristic.Descriptors)
            {
                ArgumentNullException.ThrowIfNull(value);
                BlueZ.CheckValueLength(value);
                var descriptor = new ServedDescriptor(
                    uuid.ToString(),
                    characteristicPath,
                    [ServedCharacteristic.Secure("read", characteristic.Security)],
                    value
                );
                registration.Export(Child(characteristicPath, "descriptor", count++), new ServedDescriptorStub(descriptor));
            }
        }
    }

    private sealed record ServedService(string UUID) : IServedService
    {
        public bool Primary => true;
    }

    private sealed record ServedDescriptor(string UUID, ObjectPath Characteristic, string[] Flags, byte[] Value) : IServedDescriptor
    {
        public byte[] ReadValue(AccessOptions options) => From(Value, options.Offset);
    }
}
