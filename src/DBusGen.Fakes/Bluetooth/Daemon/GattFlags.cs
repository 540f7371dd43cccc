using DBusGen.Bluetooth;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>Translates the <c>Flags</c> property of a characteristic or descriptor.</summary>
internal static class GattFlags
{
    private static readonly (GattAbilities Ability, string Flag)[] Names =
    [
        (GattAbilities.Read, "read"),
        (GattAbilities.WriteWithoutResponse, "write-without-response"),
        (GattAbilities.Write, "write"),
        (GattAbilities.Notify, "notify"),
        (GattAbilities.Indicate, "indicate"),
    ];

    private static readonly (string Prefix, GattSecurity Security)[] Prefixes =
    [
        ("", GattSecurity.None),
        ("encrypt-", GattSecurity.Encrypted),
        ("encrypt-authenticated-", GattSecurity.Authenticated),
        ("secure-", GattSecurity.Authenticated),
    ];

    /// <summary>A central does not see what security a characteristic needs.</summary>
    public static string[] Format(GattAbilities abilities) =>
        [.. Names.Where(name => abilities.HasFlag(name.Ability)).Select(name => name.Flag)];

    /// <summary>The strictest flag sets the security for all.</summary>
    public static (GattAbilities Abilities, GattSecurity Security) Parse(string[] flags)
    {
        GattAbilities abilities = GattAbilities.None;
        GattSecurity strictest = GattSecurity.None;
        foreach ((string prefix, GattSecurity security) in Prefixes)
        {
            foreach ((GattAbilities ability, _) in Names.Where(name => flags.Contains(prefix + name.Flag)))
            {
                abilities |= ability;
                strictest = security;
            }
        }

        return (abilities, strictest);
    }
}
