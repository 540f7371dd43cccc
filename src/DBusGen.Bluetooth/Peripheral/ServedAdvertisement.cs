namespace DBusGen.Bluetooth;

/// <summary>An <see cref="Advertisement"/> as BlueZ reads it. What is not set is absent, since even an empty field takes room.</summary>
internal sealed class ServedAdvertisement(Advertisement advertisement, BluetoothRegistration registration) : IServedAdvertisement
{
    public string Type => advertisement.IsConnectable ? "peripheral" : "broadcast";

    public string? LocalName => advertisement.Name;

    public string[]? ServiceUUIDs { get; } =
        advertisement.Services.Count == 0 ? null : [.. advertisement.Services.Select(uuid => uuid.ToString())];

    public Dictionary<ushort, Variant>? ManufacturerData { get; } =
        advertisement.ManufacturerData.Count == 0
            ? null
            : advertisement.ManufacturerData.ToDictionary(entry => entry.Key, entry => (Variant)entry.Value);

    public Dictionary<string, Variant>? ServiceData { get; } =
        advertisement.ServiceData.Count == 0
            ? null
            : advertisement.ServiceData.ToDictionary(entry => entry.Key.ToString(), entry => (Variant)entry.Value);

    public ushort? Appearance => advertisement.Appearance;

    /// <summary>Phones list only discoverable devices. BlueZ refuses the property for a beacon.</summary>
    public bool? Discoverable => advertisement.IsConnectable ? true : null;

    public string[]? Includes => advertisement.IncludesTxPower ? ["tx-power"] : null;

    public static Task<BluetoothRegistration> RegisterAsync(
        AdapterProxy adapter,
        Advertisement advertisement,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(advertisement.Services);
        AdvertisingManagerProxy manager = BlueZ.Open<AdvertisingManagerProxy>(adapter.Connection, adapter.Path);
        return BluetoothRegistration.StartAsync(
            adapter.Connection,
            adapter.Path,
            $"advertise on {adapter.Path.Name}",
            RegisterAsync,
            path => manager.UnregisterAdvertisementAsync(path),
            cancellationToken
        );

        async Task RegisterAsync(BluetoothRegistration registration)
        {
            registration.Export(registration.Path, new ServedAdvertisementStub(new ServedAdvertisement(advertisement, registration)));
            try
            {
                await manager.RegisterAdvertisementAsync(registration.Path, BlueZ.NoOptions).ConfigureAwait(false);
            }
            catch (DBusException error) when (error.ErrorName is "org.bluez.Error.Failed" or "org.bluez.Error.InvalidLength")
            {
                await AdvertisementSize.ThrowIfTooLongAsync(adapter, advertisement).ConfigureAwait(false);
                throw;
            }

            await AdvertisementSize.ReportIfNameIsCutAsync(adapter, advertisement).ConfigureAwait(false);
        }
    }

    public void Release() => registration.End(new BluetoothException(BluetoothError.Failed, "BlueZ has dropped the advertisement."));
}
