using System.Globalization;
using System.Text;

namespace DBusGen.Generator.Naming;

/// <summary>Makes C# identifiers out of any text.</summary>
internal static class Identifiers
{
    private static readonly HashSet<string> Keywords =
    [
        .. """
            abstract as base bool break byte case catch char checked class const continue decimal default delegate do double else
            enum event explicit extern false finally fixed float for foreach goto if implicit in int interface internal is lock long
            namespace new null object operator out override params private protected public readonly ref return sbyte sealed short
            sizeof stackalloc static string struct switch this throw true try typeof uint ulong unchecked unsafe ushort using virtual
            void volatile while __arglist __makeref __reftype __refvalue
            """.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries),
    ];

    private static readonly HashSet<string> TupleMembers = ["CompareTo", "Deconstruct", "Equals", "GetHashCode", "Rest", "ToString"];

    /// <summary>Puts '@' before a keyword.</summary>
    public static string Escape(string name) => Keywords.Contains(name) ? $"@{name}" : name;

    /// <summary>Whether the text is an identifier, once escaped.</summary>
    public static bool IsValid(string name) =>
        name.Length > 0 && !char.IsDigit(name[0]) && name.All(c => c == '_' || char.IsLetterOrDigit(c));

    /// <summary>
    /// Joins the words of the text, each with a capital: <c>can-go_next</c> gives <c>CanGoNext</c>. Empty if there is no word.
    /// </summary>
    public static string ToPascalCase(string text)
    {
        var result = new StringBuilder(text.Length);
        bool startsWord = true;
        foreach (char c in text)
        {
            if (char.IsLetterOrDigit(c))
            {
                result.Append(startsWord ? char.ToUpperInvariant(c) : c);
            }

            startsWord = !char.IsLetterOrDigit(c);
        }

        return result.Length > 0 && char.IsDigit(result[0]) ? $"_{result}" : result.ToString();
    }

    /// <summary>As <see cref="ToPascalCase"/>, with the leading capitals lowered: <c>URIScheme</c> gives <c>uriScheme</c>.</summary>
    public static string ToCamelCase(string text)
    {
        char[] name = ToPascalCase(text).ToCharArray();
        for (int i = 0; i < name.Length && char.IsUpper(name[i]); i++)
        {
            if (i > 0 && i + 1 < name.Length && char.IsLower(name[i + 1]))
            {
                break;
            }

            name[i] = char.ToLowerInvariant(name[i]);
        }

        return new string(name);
    }

    /// <summary>Whether C# allows the name for the tuple element at a zero-based index.</summary>
    public static bool IsTupleElementName(string name, int index)
    {
        bool isPositional =
            name.StartsWith("Item", StringComparison.Ordinal) && name.Length > 4 && name[4] != '0' && name.Skip(4).All(char.IsDigit);
        return name.Length > 0 && !TupleMembers.Contains(name) && (!isPositional || name == Numbered("Item", index + 1));
    }

    public static string Numbered(string name, int number) => name + number.ToString(CultureInfo.InvariantCulture);

    public static string WithoutAsync(string name) =>
        name.Length > 5 && name.EndsWith("Async", StringComparison.Ordinal) ? name.Remove(name.Length - 5) : name;

    /// <summary>The part that an interface shares with its proxy and stub: <c>Player</c> for <c>IPlayer</c>.</summary>
    public static string WithoutInterfacePrefix(string name) =>
        name.Length > 1 && name[0] == 'I' && (char.IsUpper(name[1]) || name[1] == '_') ? name.Remove(0, 1) : name;
}
