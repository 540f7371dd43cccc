using System.CommandLine;
using System.CommandLine.Parsing;
using DBusGen.Tool.Objects;
using DBusGen.Tool.Walking;

namespace DBusGen.Tool.Commands;

internal sealed class IntrospectCommand : BusCommand
{
    private const int MaxPathsTold = 5;

    private readonly Terminal _terminal;
    private readonly Argument<string> _service = new("service")
    {
        Description = "The service's bus name. Leave it out with --peer.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Argument<ObjectPath> _path = new("path")
    {
        Description = "The object, or the top of the walk. The default is /.",
        CustomParser = Parsers.Path,
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "Walk the tree, and save one file for each interface here, ready for <DBusXml>.",
        HelpName = "folder",
    };
    private readonly Option<bool> _recursive = new("--recursive", "-r")
    {
        Description = "Walk the tree, and print all its interfaces as one document.",
    };
    private readonly Option<bool> _force = new("--force") { Description = "Overwrite existing files." };
    private readonly Option<int> _maxObjects = TreeWalker.CreateLimitOption();

    public IntrospectCommand(Terminal terminal)
        : base(
            "introspect",
            "Prints an object's XML, or saves the interfaces of a whole tree.\nExample: dbusgen introspect --system org.bluez -o xml"
        )
    {
        _terminal = terminal;
        Add(_service);
        Add(_path);
        Add(_output);
        Add(_recursive);
        Add(_force);
        Add(_maxObjects);
        Add(Peer);
        Validators.Add(CheckService);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        await using DBusConnection connection = await ConnectAsync(parsed, _terminal, cancellationToken);
        string? first = parsed.GetValue(_service);
        bool startsWithPath = first is ['/', ..];
        ObjectPath path = startsWithPath ? new ObjectPath(first!) : parsed.GetValue(_path);
        string? service = startsWithPath ? null : first;
        string? folder = parsed.GetValue(_output);
        if (folder is null && !parsed.GetValue(_recursive))
        {
            _terminal.PrintXml(await new RemoteObject(connection, service, path).GetXmlAsync(cancellationToken));
            return ExitCode.Success;
        }

        var walker = new TreeWalker(connection, service, _terminal);
        InterfaceCatalog catalog = await walker.WalkAsync(path, parsed.GetValue(_maxObjects), cancellationToken);
        bool savedAll = true;
        if (folder is null)
        {
            _terminal.PrintXml(catalog.ToXml());
        }
        else
        {
            savedAll = OutputFolder.Save(folder, [.. catalog.ToFiles()], parsed.GetValue(_force), _terminal);
            TellPaths(catalog);
        }

        return savedAll && walker.Failures == 0 ? ExitCode.Success : ExitCode.Findings;
    }

    /// <summary>A proxy's constructor needs a path. These are notes, since scripts read the result as a list of files.</summary>
    private void TellPaths(InterfaceCatalog catalog)
    {
        foreach (IGrouping<string, ObjectPath> paths in catalog.PathsByInterface)
        {
            int untold = paths.Count() - MaxPathsTold;
            string more = untold > 0 ? $" and {untold} more, which 'dbusgen tree' lists" : "";
            _terminal.Note($"{paths.Key} is at {string.Join(", ", paths.Take(MaxPathsTold))}{more}");
        }
    }

    /// <summary>With --peer, the first argument may be the path.</summary>
    private void CheckService(CommandResult command)
    {
        string? first = command.GetValue(_service);
        bool isPeerPath =
            command.GetValue(Peer)
            && (first is null || (ObjectPath.TryParse(first, out _) && command.GetResult(_path) is not { Tokens.Count: > 0 }));
        if (!isPeerPath && (first is null || !DBusNames.IsBusName(first)))
        {
            command.AddError(
                first is null ? "Required argument missing for command: 'introspect'." : $"'{first}' is not {Parsers.BusNameExample}."
            );
        }
    }
}
