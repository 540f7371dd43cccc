using System.Text.RegularExpressions;

namespace DBusGen.Bluetooth;

internal static partial class BluetoothAddress
{
    private const string PathPrefix = "dev_";

    /// <summary>Refuses text that no device could match, for which a scan would wait for ever.</summary>
    public static string Require(string address, string parameter)
    {
        ArgumentNullException.ThrowIfNull(address, parameter);
        if (!Form().IsMatch(address))
        {
            throw new ArgumentException($"'{address}' is not a Bluetooth address, such as 'C0:98:E5:00:12:AB'.", parameter);
        }

        return address;
    }

    public static bool AreEqual(string? first, string second) => string.Equals(first, second, StringComparison.OrdinalIgnoreCase);

    /// <summary>Gives the address that a device had when BlueZ first saw it.</summary>
    public static string FromPath(ObjectPath device) => device.Name.Replace(PathPrefix, "", StringComparison.Ordinal).Replace('_', ':');

    [GeneratedRegex(@"^[0-9A-Fa-f]{2}(:[0-9A-Fa-f]{2}){5}\z")]
    private static partial Regex Form();
}
