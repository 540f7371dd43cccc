using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace DBusGen;

/// <summary>One server address, such as <c>unix:path=/run/user/1000/bus</c>.</summary>
public sealed class DBusAddress
{
    private const string DefaultSystemAddress = "unix:path=/var/run/dbus/system_bus_socket";

    private readonly Dictionary<string, string> _parameters = [];

    /// <summary>Creates an address from unescaped values.</summary>
    /// <exception cref="ArgumentException">The transport or a key holds a separator, or a key is repeated.</exception>
    public DBusAddress(string transport, IEnumerable<KeyValuePair<string, string>> parameters)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        Transport = IsWord(transport)
            ? transport
            : throw new ArgumentException("The transport's name is empty or holds a separator.", nameof(transport));
        foreach ((string key, string value) in parameters)
        {
            if (!IsWord(key) || value is null || !_parameters.TryAdd(key, value))
            {
                throw new ArgumentException(
                    $"The key '{key}' is empty, holds a separator, is repeated or has no value.",
                    nameof(parameters)
                );
            }
        }
    }

    private DBusAddress(string transport) => Transport = transport;

    /// <summary>
    /// The session bus's addresses: <c>DBUS_SESSION_BUS_ADDRESS</c>, else <c>$XDG_RUNTIME_DIR/bus</c> if it exists, else null. A variable
    /// that only says <c>autolaunch:</c> counts as unset.
    /// </summary>
    public static string? Session
    {
        get
        {
            if (Variable("DBUS_SESSION_BUS_ADDRESS") is { } stated && !IsOnlyAutolaunch(stated))
            {
                return stated;
            }

            string? path = Variable("XDG_RUNTIME_DIR") is { } directory ? Path.Join(directory, "bus") : null;
            return File.Exists(path) ? $"unix:path={Escape(path)}" : null;
        }
    }

    /// <summary>The system bus's addresses: <c>DBUS_SYSTEM_BUS_ADDRESS</c>, else the standard socket.</summary>
    public static string System => Variable("DBUS_SYSTEM_BUS_ADDRESS") ?? DefaultSystemAddress;

    /// <summary>
    /// The addresses of the bus that activated this process, or null if none is known to have. A service that systemd started counts as
    /// activated by its manager's bus, since dbus-broker leaves no other trace.
    /// </summary>
    public static string? Starter =>
        Variable("DBUS_STARTER_ADDRESS")
        ?? Activation.BusType switch
        {
            Activation.SessionBus => Session,
            Activation.SystemBus => System,
            _ => null,
        };

    /// <summary>The transport, such as <c>unix</c> or <c>tcp</c>.</summary>
    public string Transport { get; }

    /// <summary>The keys and their unescaped values.</summary>
    public IReadOnlyDictionary<string, string> Parameters => _parameters.AsReadOnly();

    internal string? this[string key] => _parameters.TryGetValue(key, out string? value) ? value : null;

    /// <summary>Parses one or more addresses separated by <c>;</c>.</summary>
    /// <exception cref="FormatException">The text is not a list of addresses.</exception>
    public static IReadOnlyList<DBusAddress> ParseList(string addresses)
    {
        ArgumentNullException.ThrowIfNull(addresses);
        DBusAddress[] list = Array.ConvertAll(addresses.Split(';', StringSplitOptions.RemoveEmptyEntries), Parse);
        return list.Length > 0 ? list : throw Invalid(addresses, "it is empty");
    }

    /// <summary>Parses exactly one address.</summary>
    /// <exception cref="FormatException">The text is not one address.</exception>
    public static DBusAddress Parse(string address)
    {
        ArgumentNullException.ThrowIfNull(address);
        if (address.Split(':', 2) is not [var transport, var rest] || !IsWord(transport))
        {
            throw Invalid(address, "it must begin with a transport and ':', as in unix:path=/run/bus");
        }

        if (rest.Contains(';'))
        {
            throw Invalid(address, "it is a list, where one address is expected");
        }

        var parsed = new DBusAddress(transport);
        foreach (string pair in rest.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            if (pair.Split('=', 2) is not [var key, var value] || !IsWord(key))
            {
                throw Invalid(address, $"{DisplayText.Quote(pair)} is not of the form key=value");
            }

            if (!parsed._parameters.TryAdd(key, Unescape(value, address)))
            {
                throw Invalid(address, $"the key {DisplayText.Quote(key)} is repeated");
            }
        }

        return parsed;
    }

    /// <summary>The address with its values escaped.</summary>
    public override string ToString()
    {
        var text = new StringBuilder(Transport).Append(':');
        foreach ((string key, string value) in _parameters)
        {
            text.Append(text[^1] == ':' ? "" : ",").Append(key).Append('=').Append(Escape(value));
        }

        return text.ToString();
    }

    internal DBusException Unusable(string reason) => new(DBusErrors.BadAddress, $"A {Transport} address {reason}.");

    private static string Escape(string value)
    {
        var text = new StringBuilder();
        foreach (byte b in Encoding.UTF8.GetBytes(value))
        {
            if (char.IsAsciiLetterOrDigit((char)b) || "-_/.*"u8.Contains(b))
            {
                text.Append((char)b);
            }
            else
            {
                text.Append('%').Append(b.ToString("x2", CultureInfo.InvariantCulture));
            }
        }

        return text.ToString();
    }

    // Characters that should have been escaped are taken as they stand, as other libraries' addresses often have them.
    private static string Unescape(string value, string address)
    {
        Span<byte> bytes = Encoding.UTF8.GetBytes(value);
        int length = 0;
        for (int i = 0; i < bytes.Length; i++)
        {
            byte b = bytes[i];
            if (b == '%')
            {
                if (i + 2 >= bytes.Length || !char.IsAsciiHexDigit((char)bytes[i + 1]) || !char.IsAsciiHexDigit((char)bytes[i + 2]))
                {
                    throw Invalid(address, "'%' must be followed by two hexadecimal digits");
                }

                b = byte.Parse(bytes.Slice(i + 1, 2), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
                i += 2;
            }

            bytes[length++] = b;
        }

        return Utf8.IsValid(bytes[..length]) && !bytes[..length].Contains((byte)0)
            ? Encoding.UTF8.GetString(bytes[..length])
            : throw Invalid(address, "a value must be UTF-8 text without NUL");
    }

    private static bool IsWord(string? text) => !string.IsNullOrEmpty(text) && !text.AsSpan().ContainsAny(":;,=");

    private static bool IsOnlyAutolaunch(string addresses) =>
        Array.TrueForAll(addresses.Split(';', StringSplitOptions.RemoveEmptyEntries), static address =>
            address.StartsWith("autolaunch:", StringComparison.Ordinal)
        );

    internal static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static FormatException Invalid(string address, string reason) =>
        new($"{DisplayText.Quote(address)} is not a valid D-Bus address: {reason}.");
}
