using System.CommandLine.Parsing;
using System.Globalization;

namespace DBusGen.Tool.Commands;

/// <summary>Refuses bad arguments before anything connects, saying what was expected.</summary>
internal static class Parsers
{
    public const string BusNameExample = "a bus name, such as org.freedesktop.Notifications";

    public delegate bool TryParse<T>(string text, out T value);

    public static Func<ArgumentResult, string?> BusName { get; } =
        Checked(BusNameExample, (string text, out string name) => DBusNames.IsBusName(name = text));

    public static Func<ArgumentResult, ObjectPath> Path { get; } =
        Checked<ObjectPath>("an object path, such as /org/example/Player", ObjectPath.TryParse);

    public static Func<ArgumentResult, int> Count { get; } =
        Checked("a whole number above 0", (string text, out int count) =>
            int.TryParse(text, CultureInfo.InvariantCulture, out count) && count > 0
        );

    public static Func<ArgumentResult, T?> Checked<T>(string expected, TryParse<T> tryParse) =>
        result =>
        {
            string text = result.Tokens[0].Value;
            if (!tryParse(text, out T value))
            {
                result.AddError($"'{text}' is not {expected}.");
            }

            return value;
        };
}
