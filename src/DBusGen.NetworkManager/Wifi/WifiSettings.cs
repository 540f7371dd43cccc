using System.Text;

namespace DBusGen.NetworkManager;

/// <summary>Writes the Wi-Fi sections of a profile.</summary>
internal static class WifiSettings
{
    public static ProfileSettings Create(Ssid ssid, string name, string mode) =>
        new(
            new()
            {
                ["connection"] = new()
                {
                    ["type"] = ProfileSettings.WifiSection,
                    ["id"] = name,
                    ["uuid"] = Guid.NewGuid().ToString(),
                },
                [ProfileSettings.WifiSection] = new() { ["ssid"] = ssid.Bytes.ToArray(), ["mode"] = mode },
            }
        );

    /// <summary>Says why this cannot be the password. NetworkManager would take long, and then only say that it has no secrets.</summary>
    public static string? FindFault(WifiSecurity security, string? password) =>
        (security, password) switch
        {
            (WifiSecurity.Open or WifiSecurity.EnhancedOpen, null) => null,
            (WifiSecurity.Open or WifiSecurity.EnhancedOpen, _) => "it takes no password, so it may not be the network that is meant",
            (_, null) => "it needs a password",
            _ when password.Contains('\0', StringComparison.Ordinal) || !IsWellFormed(password) =>
                "the password has a character that none can have",
            (WifiSecurity.Wpa2, _) when !IsWpa2Password(password) => "a WPA2 password has 8 to 63 characters, or 64 hexadecimal digits",
            _ => null,
        };

    public static void SetSecurity(this ProfileSettings settings, WifiSecurity security, string? password)
    {
        if (security == WifiSecurity.Open)
        {
            // The second is an old pointer to the first.
            settings.Sections.Remove(ProfileSettings.SecuritySection);
            settings.Sections[ProfileSettings.WifiSection].Remove("security");
            return;
        }

        string method = security switch
        {
            WifiSecurity.EnhancedOpen => "owe",
            WifiSecurity.Wpa3 => "sae",
            _ => "wpa-psk",
        };
        if (settings.Find(ProfileSettings.SecuritySection) is not { } section || section.ReadText("key-mgmt") != method)
        {
            section = settings.Sections[ProfileSettings.SecuritySection] = new() { ["key-mgmt"] = method };
            settings.Sections.Remove("802-1x");
        }

        if (password is not null)
        {
            // With no flags, NetworkManager itself keeps it, so that it is there when nobody is logged in.
            section.Remove("psk-flags");
            section["psk"] = password;
        }
    }

    private static bool IsWellFormed(string password) => Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(password)) == password;

    private static bool IsWpa2Password(string password) =>
        Encoding.UTF8.GetByteCount(password) is >= 8 and <= 63 || (password.Length == 64 && password.All(char.IsAsciiHexDigit));
}
