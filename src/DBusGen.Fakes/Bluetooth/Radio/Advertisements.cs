using System.Text;
using DBusGen.Bluetooth;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>Reads, measures and copies advertisements.</summary>
internal static class Advertisements
{
    private const int PacketLength = 31;

    // Each field begins with its length and its type.
    private const int FieldHeader = 2;

    // The name goes in a packet of its own.
    private const int LongestName = PacketLength - FieldHeader;

    /// <summary>Reads the properties of a program's advertisement. It throws if one has the wrong type or form.</summary>
    public static Advertisement Parse(Dictionary<string, Variant> values)
    {
        var advertisement = new Advertisement
        {
            IsConnectable = values.GetValueOrDefault("Type", "broadcast").GetString() == "peripheral",
            Name = values.TryGetValue("LocalName", out Variant name) ? Shorten(name.GetString()) : null,
            Appearance = values.TryGetValue("Appearance", out Variant appearance) ? appearance.GetUInt16() : null,
            Services = Array.ConvertAll(GetTexts("ServiceUUIDs"), BluetoothUuid.Parse),
            IncludesTxPower = GetTexts("Includes").Contains("tx-power"),
        };
        foreach ((ushort company, Variant data) in GetEntries<ushort>("ManufacturerData"))
        {
            advertisement.ManufacturerData[company] = data.GetBytes().ToArray();
        }

        foreach ((string service, Variant data) in GetEntries<string>("ServiceData"))
        {
            advertisement.ServiceData[service] = data.GetBytes().ToArray();
        }

        return advertisement;

        string[] GetTexts(string property) => values.TryGetValue(property, out Variant texts) ? texts.GetArray<string>() : [];

        Dictionary<TKey, Variant> GetEntries<TKey>(string property)
            where TKey : notnull => values.TryGetValue(property, out Variant entries) ? entries.GetDictionary<TKey, Variant>() : [];
    }

    public static bool Fits(Advertisement advertisement, bool withFlags)
    {
        const int OneByteField = FieldHeader + 1;
        const int CompanyLength = 2;
        int length = withFlags ? OneByteField : 0;
        length += advertisement.IncludesTxPower ? OneByteField : 0;
        length += advertisement.Services.GroupBy(Measure).Sum(sameSize => FieldHeader + (sameSize.Key * sameSize.Count()));
        length += advertisement.ManufacturerData.Sum(entry => FieldHeader + CompanyLength + entry.Value.Length);
        length += advertisement.ServiceData.Sum(entry => FieldHeader + Measure(entry.Key) + entry.Value.Length);
        return length <= PacketLength;
    }

    /// <summary>An advertisement can be changed, so the fake shares none with a test.</summary>
    public static Advertisement Copy(Advertisement advertisement)
    {
        var copy = new Advertisement
        {
            Name = advertisement.Name,
            Services = [.. advertisement.Services],
            Appearance = advertisement.Appearance,
            IncludesTxPower = advertisement.IncludesTxPower,
            IsConnectable = advertisement.IsConnectable,
        };
        foreach ((ushort company, byte[] data) in advertisement.ManufacturerData)
        {
            copy.ManufacturerData[company] = [.. data];
        }

        foreach ((BluetoothUuid service, byte[] data) in advertisement.ServiceData)
        {
            copy.ServiceData[service] = [.. data];
        }

        return copy;
    }

    private static int Measure(BluetoothUuid uuid) =>
        uuid.ShortId switch
        {
            null => 16,
            <= ushort.MaxValue => 2,
            _ => 4,
        };

    private static string Shorten(string name)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(name);
        return Encoding.UTF8.GetString(bytes, 0, Math.Min(bytes.Length, LongestName));
    }
}
