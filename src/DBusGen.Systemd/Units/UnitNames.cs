using System.Runtime.CompilerServices;

namespace DBusGen.Systemd;

internal static class UnitNames
{
    private static readonly string[] Suffixes =
    [
        ".service",
        ".socket",
        ".target",
        ".device",
        ".mount",
        ".automount",
        ".swap",
        ".timer",
        ".path",
        ".slice",
        ".scope",
    ];

    /// <summary>Adds the suffix to a name that has none, as <c>systemctl</c> does. systemd checks the rest.</summary>
    public static string Complete(
        string name,
        string suffix = ".service",
        [CallerArgumentExpression(nameof(name))] string? parameter = null
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(name, parameter);
        return Array.Exists(Suffixes, known => name.EndsWith(known, StringComparison.Ordinal)) ? name : name + suffix;
    }
}
