using System.Text;

namespace DBusGen.Bluetooth;

/// <summary>Measures an advertisement, since BlueZ gives no reason for refusing one, and cuts a name without a word.</summary>
internal static class AdvertisementSize
{
    private const int UsualPacket = 31;

    // Each field begins with its length and its type.
    private const int FieldHeader = 2;

    /// <summary>Throws the reason for a refusal, if that is the size.</summary>
    public static async Task ThrowIfTooLongAsync(AdapterProxy adapter, Advertisement advertisement)
    {
        int length = Measure(advertisement);
        if (length > UsualPacket && await GetLimitAsync(adapter, "MaxAdvLen").ConfigureAwait(false) is var limit && length > limit)
        {
            throw new BluetoothException(
                BluetoothError.InvalidLength,
                $"The advertisement is too long: it takes {length} bytes beside the name, and {adapter.Path.Name} can send {limit}."
            );
        }
    }

    public static async Task ReportIfNameIsCutAsync(AdapterProxy adapter, Advertisement advertisement)
    {
        int length = FieldHeader + Encoding.UTF8.GetByteCount(advertisement.Name ?? "");
        if (length > UsualPacket && await GetLimitAsync(adapter, "MaxScnRspLen").ConfigureAwait(false) is var limit && length > limit)
        {
            string cut = $"The name '{advertisement.Name}' is advertised cut to its first {limit - FieldHeader} bytes.";
            adapter.Connection.ReportUnhandledError(cut, new BluetoothException(BluetoothError.InvalidLength, cut));
        }
    }

    private static async Task<int> GetLimitAsync(AdapterProxy adapter, string name)
    {
        ListedAdvertisingProxy manager = BlueZ.Open<ListedAdvertisingProxy>(adapter.Connection, adapter.Path);
        Dictionary<string, Variant>? limits = await ServiceErrors
            .ReadOrDefaultAsync(() => manager.Properties.SupportedCapabilities.GetAsync())
            .ConfigureAwait(false);
        return limits is not null && limits.GetValueOrDefault(name).TryGet(out byte limit) ? limit : UsualPacket;
    }

    private static int Measure(Advertisement advertisement)
    {
        const int OneByteField = FieldHeader + 1;
        int length = advertisement.IsConnectable ? OneByteField : 0;
        length += advertisement.IncludesTxPower ? OneByteField : 0;
        length += advertisement.Services.GroupBy(Measure).Sum(sameSize => FieldHeader + (sameSize.Key * sameSize.Count()));
        length += advertisement.ManufacturerData.Sum(entry => FieldHeader + sizeof(ushort) + entry.Value.Length);
        length += advertisement.ServiceData.Sum(entry => FieldHeader + Measure(entry.Key) + entry.Value.Length);
        return length;
    }

    private static int Measure(BluetoothUuid uuid) =>
        uuid.ShortId switch
        {
            null => 16,
            <= ushort.MaxValue => 2,
            _ => 4,
        };
}
