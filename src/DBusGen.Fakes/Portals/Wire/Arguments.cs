using System.Globalization;
using DBusGen.Desktop;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

/// <summary>Reads what many portals' methods take, and refuses it with the error that xdg-desktop-portal gives.</summary>
internal static class Arguments
{
    public const string InvalidArgument = "org.freedesktop.portal.Error.InvalidArgument";

    public static void Require(bool isValid, string otherwise)
    {
        if (!isValid)
        {
            throw new DBusException(InvalidArgument, otherwise);
        }
    }

    public static T Read<T>(Options options, Func<Variant, T> convert)
    {
        try
        {
            return convert(Variant.Create(options));
        }
        catch (DBusException wrongType)
        {
            throw new DBusException(InvalidArgument, wrongType.Message);
        }
    }

    /// <summary>Gives the token that is to end the path of a request or session, or null if there is none.</summary>
    public static string? FindToken(Options options, string key)
    {
        if (!options.TryGetValue(key, out Variant value) || !value.TryGet<string>(out var token))
        {
            return null;
        }

        Require(token.Length > 0 && token.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_'), $"{key} cannot end a path.");
        return token;
    }

    /// <summary>Desktops show a dialog with no parent if they cannot read its handle.</summary>
    public static ParentWindow ToParent(string handle) =>
        handle.Split(':', 2) switch
        {
            ["x11", var hex] when ulong.TryParse(hex, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out ulong id) =>
                ParentWindow.X11(id),
            ["wayland", { Length: > 0 } exported] => ParentWindow.Wayland(exported),
            _ => default,
        };
}
