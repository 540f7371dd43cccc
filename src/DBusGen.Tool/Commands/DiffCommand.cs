using System.CommandLine;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Generator.Xml.Reading;
using DBusGen.Tool.Diffing;
using DBusGen.Tool.Walking;

namespace DBusGen.Tool.Commands;

internal sealed class DiffCommand : BusCommand
{
    private readonly Terminal _terminal;
    private readonly Argument<string> _old = new("old") { Description = "The XML file or folder that clients were written against." };
    private readonly Argument<string> _new = new("new")
    {
        Description = "The XML file or folder to check.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> _service = new("--service")
    {
        Description = "Check this running service instead of a second file.",
        HelpName = "name",
        CustomParser = Parsers.BusName,
    };
    private readonly Option<ObjectPath> _path = new("--path")
    {
        Description = "The top of the service's tree to walk.",
        HelpName = "path",
        CustomParser = Parsers.Path,
        DefaultValueFactory = _ => ObjectPath.Root,
    };
    private readonly Option<int> _maxObjects = TreeWalker.CreateLimitOption();

    public DiffCommand(Terminal terminal)
        : base(
            "diff",
            "Lists changes to interfaces, and exits with 1 if any would break a client.\nExample: dbusgen diff xml --service org.example.Player"
        )
    {
        _terminal = terminal;
        Add(_old);
        Add(_new);
        Add(_service);
        Add(_path);
        Add(_maxObjects);
        Add(Peer);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        string? file = parsed.GetValue(_new);
        string? service = parsed.GetValue(_service);
        if (file is not null == (service is not null || parsed.GetValue(Peer)))
        {
            throw new ToolException("Give either a second file or --service to compare with.");
        }

        var before = InterfaceSet.From(parsed.GetRequiredValue(_old), XmlFiles.Read([parsed.GetRequiredValue(_old)]), _terminal);
        var after = InterfaceSet.From(
            file ?? service ?? "the peer",
            file is null ? [await WalkAsync(parsed, service, cancellationToken)] : XmlFiles.Read([file]),
            _terminal
        );
        List<Change> changes = [.. InterfaceDiff.Compare(before, after).OrderByDescending(change => change.IsBreaking)];
        changes.ForEach(change => _terminal.Print(change.ToString()));

        int breaking = changes.Count(change => change.IsBreaking);
        _terminal.Note($"{breaking} breaking, {changes.Count - breaking} compatible.");
        return breaking > 0 ? ExitCode.Findings : ExitCode.Success;
    }

    private async Task<SourceDocument> WalkAsync(ParseResult parsed, string? service, CancellationToken cancellationToken)
    {
        await using DBusConnection connection = await ConnectAsync(parsed, _terminal, cancellationToken);
        InterfaceCatalog catalog = await new TreeWalker(connection, service, _terminal).WalkAsync(
            parsed.GetValue(_path),
            parsed.GetValue(_maxObjects),
            cancellationToken
        );
        return DocumentReader.Read(service ?? "peer", catalog.ToXml());
    }
}
