using System.Buffers;
using System.Text;

namespace DBusGen;

/// <summary>The words and hexadecimal payloads of authentication lines.</summary>
internal static class AuthText
{
    public const string External = "EXTERNAL";
    public const string Cookie = "DBUS_COOKIE_SHA1";
    public const string Anonymous = "ANONYMOUS";

    public static string NameOf(DBusAuthMechanisms mechanism) =>
        mechanism switch
        {
            DBusAuthMechanisms.External => External,
            DBusAuthMechanisms.CookieSha1 => Cookie,
            _ => Anonymous,
        };

    public static (string First, string? Remainder) SplitWord(string line) =>
        line.IndexOf(' ') is >= 0 and var space ? (line[..space], line[(space + 1)..]) : (line, null);

    public static string ToHex(string text) => Convert.ToHexStringLower(Encoding.UTF8.GetBytes(text));

    /// <summary>Returns null if the payload is not hexadecimal.</summary>
    public static string? FromHex(string? hex)
    {
        byte[] bytes = new byte[(hex ?? "").Length / 2];
        return hex?.Length % 2 != 1 && Convert.FromHexString(hex ?? "", bytes, out _, out _) == OperationStatus.Done
            ? Encoding.UTF8.GetString(bytes)
            : null;
    }

    public static string NewGuid() => Guid.NewGuid().ToString("N");

    public static bool IsGuid(string text) => text.Length == 32 && FromHex(text) is not null;

    public static DBusException Failure(string reason) => new(DBusErrors.AuthFailed, $"Authentication failed: {reason}.");
}
