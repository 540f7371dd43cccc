using System.Text;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Validation;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>Reads item metadata.</summary>
internal static class OptionsParser
{
    /// <summary>Reads the one value into which DBusGen.targets packs all the items of a file.</summary>
    public static IEnumerable<XmlOptions> ParseItems(string packed) =>
        packed
            .Replace('!', ';')
            .Replace('^', '#')
            .Split(["||"], StringSplitOptions.None)
            .Distinct()
            .Select(item =>
                item.Split('|')
                    .Select(pair => pair.Split([':'], 2))
                    .Aggregate(XmlOptions.Default, (options, pair) => Apply(options, pair[0], pair.ElementAtOrDefault(1)))
            );

    /// <summary>Sets one piece of metadata, or adds to <see cref="XmlOptions.Errors"/>.</summary>
    public static XmlOptions Apply(XmlOptions options, string name, string? text)
    {
        string? value = text?.Trim(' ', '\t', ';');
        return (name, value?.ToUpperInvariant()) switch
        {
            (_, "") => options,
            ("Namespace", { }) => ApplyNamespace(options, value!),
            ("Visibility", "PUBLIC" or "INTERNAL") => options with { IsPublic = value![0] is 'p' or 'P' },
            ("Visibility", { }) => Refuse(options, name, value!, "Write 'public' or 'internal'"),
            ("Generate", "BOTH" or "PROXY" or "STUB" or "NONE") => options with
            {
                Generate = (GeneratedClasses)Enum.Parse(typeof(GeneratedClasses), value!, ignoreCase: true),
            },
            ("Generate", { }) => Refuse(options, name, value!, "Write 'Both', 'Proxy', 'Stub' or 'None'"),
            ("CheckOnly", "TRUE" or "FALSE") => options with { IsCheckOnly = bool.Parse(value!) },
            ("CheckOnly", { }) => Refuse(options, name, value!, "Write 'true' or 'false'"),
            ("AsyncProperties", "TRUE" or "FALSE") => options with { AllPropertiesAsync = bool.Parse(value!) },
            ("AsyncProperties", { }) => options with { AsyncProperties = Patterns(name, value!) },
            ("EmitsEveryValue", "TRUE" or "FALSE") => options with { AllEmitEveryValue = bool.Parse(value!) },
            ("EmitsEveryValue", { }) => options with { EmitsEveryValue = Patterns(name, value!) },
            ("Optional", "TRUE" or "FALSE") => options with { AllOptional = bool.Parse(value!) },
            ("Optional", { }) => options with { Optional = Patterns(name, value!) },
            ("Fields", { }) => Entries(value!).Aggregate(options, ApplyFields),
            ("Objects", { }) => Entries(value!).Aggregate(options, ApplyObject),
            ("DefaultService", { }) => Entries(value!).Aggregate(options, ApplyDefaultService),
            ("DefaultPath", { }) => Entries(value!).Aggregate(options, ApplyDefaultPath),
            ("Interfaces", { }) => options with { Interfaces = Patterns(name, value!) },
            ("Names", { }) => Entries(value!).Aggregate(options, ApplyName),
            ("Types", { }) => Entries(value!).Aggregate(options, ApplyType),
            _ => Refuse(options, "metadata", name, "No value may contain '|'"),
        };
    }

    private static XmlOptions ApplyNamespace(XmlOptions options, string value)
    {
        string[] segments = [.. value.Split('.').Select(segment => segment.TrimStart('@'))];
        return !segments.All(Identifiers.IsValid)
                ? Refuse(options, "Namespace", value, "Write C# identifiers separated by '.', such as 'My.Media'")
            : TypeNamer.IsTakenRoot(value)
                ? Refuse(options, "Namespace", value, "Generated types could hide that namespace's own, so choose another")
            : options with { Namespace = string.Join(".", segments.Select(Identifiers.Escape)) };
    }

    private static XmlOptions ApplyName(XmlOptions options, string entry) =>
        Assignment("Names", entry) is { } selector && Identifiers.IsValid(selector.Value)
            ? options with
            {
                Names = [.. options.Names, selector],
            }
            : Refuse(options, "Names entry", entry, "Write an interface, '=' and a C# identifier, such as 'org.example.Player1=Player'");

    private static XmlOptions ApplyType(XmlOptions options, string entry) =>
        Assignment("Types", entry) is { } selector
            ? options with
            {
                Types = [.. options.Types, selector],
            }
            : Refuse(options, "Types entry", entry, "Write a property or an argument, '=' and a C# type, such as 'Move.target=My.Point'");

    private static XmlOptions ApplyFields(XmlOptions options, string entry) =>
        Assignment("Fields", entry) is { } selector && FieldNames.Parse(selector.Value) is not null
            ? options with
            {
                Fields = [.. options.Fields, selector],
            }
            : Refuse(
                options,
                "Fields entry",
                entry,
                "Write a property or an argument, '=' and different names in brackets, such as 'Move.target=(X, Y)'"
            );

    private static XmlOptions ApplyObject(XmlOptions options, string entry) =>
        Assignment("Objects", entry) is { } selector
            ? options with
            {
                Objects = [.. options.Objects, selector],
            }
            : Refuse(
                options,
                "Objects entry",
                entry,
                "Write a property or a result, '=' and an interface, such as 'GetUnit.unit=systemd1.Unit'"
            );

    private static XmlOptions ApplyDefaultService(XmlOptions options, string entry) =>
        AssignmentOrForAll("DefaultService", entry) is var selector && NameRules.CheckBusName(selector.Value.AsSpan()) is null
            ? options with
            {
                DefaultServices = [.. options.DefaultServices, selector],
            }
            : Refuse(
                options,
                "DefaultService entry",
                entry,
                "Write a bus name, such as 'org.example.Player', or an interface, '=' and one"
            );

    private static XmlOptions ApplyDefaultPath(XmlOptions options, string entry) =>
        AssignmentOrForAll("DefaultPath", entry) is var selector && NameRules.CheckPath(selector.Value.AsSpan()) is null
            ? options with
            {
                DefaultPaths = [.. options.DefaultPaths, selector],
            }
            : Refuse(
                options,
                "DefaultPath entry",
                entry,
                "Write an object path, such as '/org/example/Player', or an interface, '=' and one"
            );

    private static Selector AssignmentOrForAll(string metadata, string entry) =>
        Assignment(metadata, entry) ?? new Selector(metadata, "*", entry);

    private static Selector? Assignment(string metadata, string entry) =>
        entry.Split('=').Select(side => side.Trim()).ToArray() is [{ Length: > 0 } pattern, { Length: > 0 } value]
            ? new Selector(metadata, pattern, value)
            : null;

    private static EquatableArray<Selector> Patterns(string metadata, string list) =>
        [.. list.Split([';', ',', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries).Select(pattern => new Selector(metadata, pattern))];

    /// <summary>Splits at semicolons, which also stand for line breaks, and at commas, except inside brackets.</summary>
    private static IEnumerable<string> Entries(string list)
    {
        var separated = new StringBuilder();
        int depth = 0;
        foreach (char c in list)
        {
            depth +=
                c is '<' or '(' or '[' ? 1
                : c is '>' or ')' or ']' ? -1
                : 0;
            separated.Append(
                (c, depth) switch
                {
                    (',', 0) => ';',
                    (';', > 0) => ' ',
                    _ => c,
                }
            );
        }

        return separated.ToString().Split(';').Select(entry => entry.Trim()).Where(entry => entry.Length > 0);
    }

    private static XmlOptions Refuse(XmlOptions options, string what, string value, string advice) =>
        options with
        {
            Errors = [.. options.Errors, $"The {what} {XmlProblem.Quote(value)} of this file's DBusXml item is invalid. {advice}."],
        };
}
