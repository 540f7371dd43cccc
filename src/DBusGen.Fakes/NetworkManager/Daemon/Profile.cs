using Sections = System.Collections.Generic.Dictionary<string, System.Collections.Generic.Dictionary<string, DBusGen.Variant>>;
using Values = System.Collections.Generic.Dictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.NetworkWire;

/// <summary>A saved profile. Its settings are replaced as a whole, and never changed in place.</summary>
internal sealed class Profile(ObjectPath path, Sections settings)
{
    public const string Wifi = "802-11-wireless";
    public const string Security = "802-11-wireless-security";

    public ObjectPath Path => path;

    public Sections Settings { get; set; } = settings;

    public bool IsOnDisk { get; set; }

    public bool IsVolatile { get; set; }

    public string Name => Settings.ReadText("connection", "id") ?? "";

    public bool IsWifi => Settings.ContainsKey(Wifi);

    public bool IsHotspot => Settings.ReadText(Wifi, "mode") == "ap";

    public bool MayAutoConnect => !IsVolatile && Settings["connection"].GetValueOrDefault("autoconnect") != false;

    /// <summary>Completes and checks a client's settings.</summary>
    /// <param name="given">What it has sent.</param>
    /// <param name="old">What they replace. Its password stays if they have none.</param>
    public static Sections Accept(Sections given, Sections? old)
    {
        if (given.ReadText("connection", "uuid") is null || given.ReadText("connection", "id") is null)
        {
            throw Machine.Error("Settings.Connection.MissingProperty", "The fake needs connection.id and connection.uuid.");
        }

        foreach (string family in (string[])["ipv4", "ipv6"])
        {
            given.TryAdd(family, []);
            given[family].TryAdd("method", "auto");

            // The old form wins over the new one, and the fake always gives it empty.
            if (given[family].Remove("addresses"))
            {
                given[family].Remove("address-data");
            }

            if (given[family]["method"] == "manual" && given.ReadEntries(family, "address-data") is not [_, ..])
            {
                throw Machine.Error(
                    "Settings.Connection.MissingProperty",
                    $"{family}.addresses: this property cannot be empty for 'method=manual'"
                );
            }
        }

        if (given.TryGetValue(Security, out Values? security) && old?.ReadText(Security, "psk") is { } password)
        {
            security.TryAdd("psk", password);
        }

        return given;
    }

    public Sections WithoutSecrets()
    {
        Sections copy = Settings.ToDictionary(section => section.Key, section => new Values(section.Value));
        copy.GetValueOrDefault(Security)?.Remove("psk");
        copy["ipv4"]["addresses"] = Variant.CreateArrayOf("au");
        return copy;
    }

    public bool Fits(Device device) =>
        IsWifi == device.IsWifi && (Settings.ReadText("connection", "interface-name") ?? device.Name) == device.Name;
}

/// <summary>These are not one generic method, since the generator must see each type.</summary>
internal static class SectionReading
{
    public static string? ReadText(this Sections settings, string section, string name) =>
        Find(settings, section, name).TryGet(out string? value) ? value : default;

    public static bool ReadFlag(this Sections settings, string section, string name) =>
        Find(settings, section, name).TryGet(out bool value) ? value : default;

    public static byte[]? ReadBytes(this Sections settings, string section, string name) =>
        Find(settings, section, name).TryGet(out byte[]? value) ? value : default;

    public static uint[]? ReadNumbers(this Sections settings, string section, string name) =>
        Find(settings, section, name).TryGet(out uint[]? value) ? value : default;

    public static byte[][]? ReadByteLists(this Sections settings, string section, string name) =>
        Find(settings, section, name).TryGet(out byte[][]? value) ? value : default;

    public static Values[]? ReadEntries(this Sections settings, string section, string name) =>
        Find(settings, section, name).TryGet(out Values[]? value) ? value : default;

    private static Variant Find(Sections settings, string section, string name) =>
        settings.GetValueOrDefault(section)?.GetValueOrDefault(name) ?? default;
}
