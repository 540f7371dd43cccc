namespace DBusGen.Desktop;

/// <summary>Whether the user wants light or dark windows.</summary>
public enum ColorScheme
{
    /// <summary>The user has not said.</summary>
    NoPreference = 0,

    /// <summary>Dark.</summary>
    Dark = 1,

    /// <summary>Light.</summary>
    Light = 2,
}

/// <summary>An sRGB colour, with each part from 0 to 1.</summary>
public sealed record RgbColor(double Red, double Green, double Blue);

/// <summary>How the user wants applications to look.</summary>
public sealed record Appearance
{
    /// <summary>Light or dark.</summary>
    public ColorScheme ColorScheme { get; init; }

    /// <summary>Null if the desktop has none.</summary>
    public RgbColor? AccentColor { get; init; }

    /// <summary>Whether the user wants more contrast.</summary>
    public bool HighContrast { get; init; }
}
