namespace DBusGen.Desktop;

/// <summary>Tells the attributes that a program gave an entry from those that its keyring adds.</summary>
internal static class OwnAttributes
{
    /// <summary>KeePassXC has one field for this attribute and the label.</summary>
    public const string KeePassTitle = "Title";

    // libsecret and GNOME Keyring add this one.
    private const string Schema = "xdg:schema";

    // KeePassXC 2.7 lists an entry's own fields, and the user may edit them. TOTP is the present one-time code, so it changes by itself.
    private static readonly string[] OfKeePass =
    [
        KeePassTitle,
        "Uuid",
        "Path",
        "Notes",
        "TOTP",
        "otp",
        "TOTP Seed",
        "TOTP Settings",
        "FDO_SECRETS_CONTENT_TYPE",
    ];

    // It lists these two even when they are empty. With a value, they may be what tells two of a program's secrets apart.
    private static readonly string[] OfKeePassIfEmpty = ["UserName", "URL"];

    /// <summary>KeePassXC names an entry's object after its id, which is also an attribute.</summary>
    public static bool IsInKeePass(ObjectPath path, IReadOnlyDictionary<string, string> attributes) =>
        attributes.GetValueOrDefault("Uuid") == path.Name;

    public static Dictionary<string, string> Of(ObjectPath path, IReadOnlyDictionary<string, string> attributes)
    {
        bool isInKeePass = IsInKeePass(path, attributes);
        return attributes.Where(attribute => attribute.Key != Schema && !(isInKeePass && IsKeePassField(attribute))).ToDictionary();
    }

    private static bool IsKeePassField(KeyValuePair<string, string> attribute) =>
        OfKeePass.Contains(attribute.Key) || (OfKeePassIfEmpty.Contains(attribute.Key) && attribute.Value.Length == 0);
}
