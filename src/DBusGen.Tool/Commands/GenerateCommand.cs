using System.CommandLine;
using DBusGen.Generator.Xml.Binding;

namespace DBusGen.Tool.Commands;

internal sealed class GenerateCommand : Command
{
    private readonly Terminal _terminal;
    private readonly Argument<string[]> _files = new("xml")
    {
        Description = "Introspection files, or folders of them.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "Where to write one file for each type.",
        HelpName = "folder",
        DefaultValueFactory = _ => ".",
    };
    private readonly Option<bool> _force = new("--force") { Description = "Overwrite existing files." };

    // Each is the DBusXml metadata of the same name, so the two ways to get bindings take the same values.
    private readonly Dictionary<string, Option<string[]>> _metadata = new()
    {
        ["Namespace"] = Metadata("--namespace", "name", "One C# namespace for all types. By default, namespaces mirror the D-Bus names."),
        ["Visibility"] = Metadata("--visibility", "internal|public", "The types' accessibility. The default is internal."),
        ["Generate"] = Metadata("--generate", "both|proxy|stub|none", "What a build makes of the interfaces. The default is both."),
        ["Interfaces"] = Metadata("--interfaces", "list", "Only these interfaces, such as 'org.bluez.Gatt*,Device1'."),
        ["Names"] = Metadata("--names", "list", "C# names for interfaces, such as 'Device1=Device'."),
        ["AsyncProperties"] = Metadata("--async-properties", "true|list", "Properties to declare as GetXAsync and SetXAsync."),
        ["Optional"] = Metadata("--optional", "true|list", "Properties that may be absent, and are then null."),
        ["Fields"] = Metadata("--fields", "list", "Names for the fields of structs, such as 'Move.target=(X, Y)'."),
        ["Objects"] = Metadata("--objects", "list", "Paths to give as proxies, such as 'GetUnit.unit=systemd1.Unit'."),
        ["DefaultService"] = Metadata("--default-service", "name|list", "The bus name that a proxy takes when it is given none."),
        ["DefaultPath"] = Metadata(
            "--default-path",
            "path|list",
            "The path that a proxy takes when it is given none, such as 'Manager=/org/example'."
        ),
        ["EmitsEveryValue"] = Metadata(
            "--emits-every-value",
            "true|list",
            "Properties whose stubs announce each value, as a data channel needs."
        ),
    };

    public GenerateCommand(Terminal terminal)
        : base(
            "generate",
            "Writes [DBusInterface] C# from XML, for you to keep and edit.\nExample: dbusgen generate xml -o Bindings --namespace My.Bluetooth"
        )
    {
        _terminal = terminal;
        Add(_files);
        Add(_output);
        Add(_force);
        _metadata.Values.ToList().ForEach(Add);
        SetAction(Run);
    }

    private static Option<string[]> Metadata(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private int Run(ParseResult parsed)
    {
        XmlOptions options = ReadOptions(parsed);
        XmlBindings bindings = XmlBinder.Bind(
            XmlFiles.Read(parsed.GetRequiredValue(_files)).Select(document => new XmlItem(document, options))
        );
        XmlFiles.Report(bindings.Problems, _terminal);
        if (!bindings.Units.Any())
        {
            throw new ToolException("The XML has no interface to generate. The standard ones belong to the runtime.");
        }

        return OutputFolder.Save(
            parsed.GetRequiredValue(_output),
            EditableFiles.From([.. bindings.Units]),
            parsed.GetValue(_force),
            _terminal
        )
            ? ExitCode.Success
            : ExitCode.Findings;
    }

    private XmlOptions ReadOptions(ParseResult parsed)
    {
        XmlOptions options = _metadata.Aggregate(XmlOptions.Default, (known, pair) =>
            OptionsParser.Apply(known, pair.Key, string.Join(';', parsed.GetValue(pair.Value) ?? []))
        );
        return options.Errors.Count == 0
            ? options
            : throw new ToolException([.. options.Errors.Select(error => error.Replace(" of this file's DBusXml item", ""))]);
    }
}
