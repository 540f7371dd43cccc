using System.Runtime.CompilerServices;

namespace DBusGen.Validation;

/// <summary>The specification's rules for names and paths. Each check returns the broken rule, or null.</summary>
internal static class NameRules
{
    public const int MaxLength = 255;

    public static string? CheckInterface(ReadOnlySpan<char> name) => CheckDotted(name, 2, allowHyphen: false, allowLeadingDigit: false);

    public static string? CheckMember(ReadOnlySpan<char> name) =>
        name.IndexOf('.') >= 0 ? "it must not contain '.'" : CheckDotted(name, 1, allowHyphen: false, allowLeadingDigit: false);

    public static string? CheckBusName(ReadOnlySpan<char> name) => CheckBusName(name, 2);

    /// <summary>Checks the leading elements of a bus name, as <c>arg0namespace</c> takes them.</summary>
    public static string? CheckBusNamespace(ReadOnlySpan<char> name) => CheckBusName(name, 1);

    /// <summary>Property names travel as strings, so the specification only advises on their form.</summary>
    public static string? CheckProperty(ReadOnlySpan<char> name)
    {
        foreach (char c in name)
        {
            if (char.IsControl(c))
            {
                return "it must not contain control characters";
            }
        }

        return CheckLength(name);
    }

    public static string? CheckPath(ReadOnlySpan<char> path)
    {
        if (path.IsEmpty || path[0] != '/')
        {
            return "it must begin with '/'";
        }

        for (int i = 1; i < path.Length; i++)
        {
            if (path[i] != '/' && !IsWordCharacter(path[i]))
            {
                return "its elements may only contain A-Z, a-z, 0-9 and '_'";
            }

            if (path[i] == '/' && path[i - 1] == '/')
            {
                return "it must not contain an empty element";
            }
        }

        return path.Length > 1 && path[path.Length - 1] == '/' ? "it must not end with '/'" : null;
    }

    private static string? CheckBusName(ReadOnlySpan<char> name, int minElements)
    {
        bool unique = !name.IsEmpty && name[0] == ':';
        return CheckLength(name) ?? CheckDotted(unique ? name.Slice(1) : name, minElements, allowHyphen: true, allowLeadingDigit: unique);
    }

    private static string? CheckLength(ReadOnlySpan<char> name) =>
        name.IsEmpty ? "it must not be empty"
        : name.Length > MaxLength ? "it must not be longer than 255 bytes"
        : null;

    private static string? CheckDotted(ReadOnlySpan<char> name, int minElements, bool allowHyphen, bool allowLeadingDigit)
    {
        if (CheckLength(name) is { } lengthProblem)
        {
            return lengthProblem;
        }

        int elements = 1;
        bool atStart = true;
        foreach (char c in name)
        {
            if (c == '.')
            {
                if (atStart)
                {
                    return "it must not contain an empty element";
                }

                elements++;
            }
            else if (!IsWordCharacter(c) && !(allowHyphen && c == '-'))
            {
                return allowHyphen ? "it may only contain A-Z, a-z, 0-9, '_' and '-'" : "it may only contain A-Z, a-z, 0-9 and '_'";
            }
            else if (atStart && !allowLeadingDigit && c is >= '0' and <= '9')
            {
                return "no element may begin with a digit";
            }

            atStart = c == '.';
        }

        return atStart ? "it must not contain an empty element"
            : elements < minElements ? "it must have at least two elements separated by '.'"
            : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsWordCharacter(char c) => c is (>= 'a' and <= 'z') or (>= 'A' and <= 'Z') or (>= '0' and <= '9') or '_';
}
