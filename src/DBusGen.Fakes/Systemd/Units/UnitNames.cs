using System.IO.Enumeration;

namespace DBusGen.Fakes.SystemdWire;

internal static class UnitNames
{
    private const int LongestName = 255;

    private static readonly string[] Types =
    [
        "service",
        "socket",
        "target",
        "device",
        "mount",
        "automount",
        "swap",
        "timer",
        "path",
        "slice",
        "scope",
    ];

    /// <summary>Gives what follows the last dot, or null if that is no type of unit.</summary>
    public static string? FindType(string name) => Array.Find(Types, type => name.EndsWith($".{type}", StringComparison.Ordinal));

    public static string Complete(string name) => FindType(name) is null ? $"{name}.service" : name;

    /// <summary>A template, such as <c>getty@.service</c>, is not valid, since only its instances are units.</summary>
    public static bool IsValid(string name) =>
        FindType(name) is { } type
        && name.Length <= LongestName
        && name[..^(type.Length + 1)] is [not '@', ..] and [.., not '@']
        && name.All(letter => char.IsAsciiLetterOrDigit(letter) || ":-_.\\@".Contains(letter, StringComparison.Ordinal));

    public static bool Matches(string pattern, string name) =>
        pattern == name || FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false);

    /// <summary>An empty list allows every name.</summary>
    public static bool MatchesAny(string[] patterns, string name) =>
        patterns.Length == 0 || patterns.Any(pattern => Matches(pattern, name));
}
