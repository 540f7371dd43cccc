using DBusGen.Desktop;

namespace DBusGen.Fakes.PortalWire;

internal static class Colors
{
    /// <summary>Catches a test that counts to 255.</summary>
    public static void RequireInRange(RgbColor color, string parameterName)
    {
        ArgumentNullException.ThrowIfNull(color, parameterName);
        if (color is not (>= 0 and <= 1, >= 0 and <= 1, >= 0 and <= 1))
        {
            throw new ArgumentOutOfRangeException(parameterName, color, "Each part of a colour is from 0 to 1.");
        }
    }
}
