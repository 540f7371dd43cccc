using System.CommandLine;
using DBusGen.Tool.Objects;
using DBusGen.Tool.Values;
using DBusGen.Tool.Walking;

namespace DBusGen.Tool.Commands;

internal sealed class TreeCommand : ObjectCommand
{
    private static readonly Cell ManagerMark = new("(object manager)", Tint.Yellow);

    private readonly Option<int> _maxObjects = TreeWalker.CreateLimitOption();

    public TreeCommand(Terminal terminal, bool isPeer)
        : base("tree", "Lists a service's objects with their interfaces.\nExample: dbusgen tree --system org.bluez", terminal, isPeer)
    {
        PathArgument.Description = "The top of the walk.";
        PathArgument.DefaultValueFactory = _ => ObjectPath.Root;
        Add(_maxObjects);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, RemoteObject target, CancellationToken cancellationToken)
    {
        var walker = new TreeWalker(target.Connection, target.Service, Terminal);
        foreach ((ObjectPath path, string[] all) in await walker.ListAsync(target.Path, parsed.GetValue(_maxObjects), cancellationToken))
        {
            Print(path, [.. all.Where(ObjectDescription.IsOwn)], isManager: all.Contains(TreeWalker.ObjectManager), parsed.GetValue(Json));
        }

        return walker.Failures == 0 ? ExitCode.Success : ExitCode.Findings;
    }

    private void Print(ObjectPath path, string[] interfaces, bool isManager, bool asJson)
    {
        Cell[] marks = isManager ? [ManagerMark] : [];
        if (asJson)
        {
            Terminal.Print(
                ValueJson.Line(json =>
                {
                    json.WriteString("path", path.Value);
                    json.WriteStrings("interfaces", interfaces);
                    json.WriteBoolean("object_manager", isManager);
                })
            );
        }
        else if (Terminal.IsScreen)
        {
            Terminal.PrintCells([new Cell(path.Value, Tint.Bold), .. marks]);
            Array.ForEach(interfaces, name => Terminal.PrintCells(new Cell($"  {name}", Tint.Cyan)));
        }
        else
        {
            Terminal.PrintTable([
                [path.Value, string.Join(' ', interfaces), .. marks],
            ]);
        }
    }
}
