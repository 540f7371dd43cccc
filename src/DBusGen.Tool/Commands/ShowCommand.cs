using System.CommandLine;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Tool.Objects;
using DBusGen.Tool.Walking;

namespace DBusGen.Tool.Commands;

internal sealed class ShowCommand : ObjectCommand
{
    private readonly Argument<string> _part = new(Operands.Interface)
    {
        Description = "Only this interface, or this [INTERFACE.]MEMBER. The end of the interface's name is enough.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<bool> _csharp = new("--csharp") { Description = "Print the C# that makes the proxy and uses a member." };

    public ShowCommand(Terminal terminal, bool isPeer)
        : base(
            "show",
            "Lists an object's members, with the values of its properties.\nExample: dbusgen show --system org.bluez /org/bluez/hci0",
            terminal,
            isPeer
        )
    {
        Add(_part);
        Add(_csharp);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, RemoteObject target, CancellationToken cancellationToken)
    {
        if (parsed.GetValue(_csharp) && parsed.GetValue(Json))
        {
            throw new ToolException("Give --csharp or --json, not both.");
        }

        ObjectDescription description = await target.DescribeAsync(cancellationToken);
        (string[] interfaces, Member[]? named) = Select(description, parsed.GetValue(_part));
        foreach (XmlProblem problem in description.Problems)
        {
            Terminal.Complain(problem.Message);
        }

        if (parsed.GetValue(_csharp))
        {
            Member? chosen = named is null ? null : description.Choose(parsed.GetValue(_part)!, named[0].Source.Kind, named);
            foreach (string line in new CSharpSnippet(target, ReadBus(parsed)).Write(description.OwnInterfaces, interfaces, chosen))
            {
                Terminal.Print(line);
            }

            return ExitCode.Success;
        }

        Member[] members = named ?? [.. description.Members.Where(member => interfaces.Contains(member.Interface))];
        var values = new PropertyValues(target);
        var listing = new MemberListing(interfaces, members, await values.ReadAsync(members, cancellationToken));
        if (parsed.GetValue(Json))
        {
            Terminal.Print(listing.ToJson(target.Path));
        }
        else
        {
            listing.Print(Terminal, shortensValues: named is null);
        }

        return values.Timeout is null ? ExitCode.Success : ExitCode.Findings;
    }

    /// <summary>Gives the members too if the user named one, and not an interface.</summary>
    private static (string[] Interfaces, Member[]? Members) Select(ObjectDescription description, string? part)
    {
        IEnumerable<SourceInterface> interfaces = part is null ? description.OwnInterfaces : description.FindInterfaces(part);
        if (part is null && !interfaces.Any())
        {
            interfaces = description.FindInterfaces(TreeWalker.ObjectManager);
        }

        if (interfaces.Any())
        {
            return ([.. interfaces.Select(found => found.Name).Distinct()], null);
        }

        Member[] members = part is null ? throw description.Undescribed() : description.FindMembers(part, null);
        return members is []
            ? throw description.Unknown(part, null)
            : ([.. members.Select(member => member.Interface).Distinct()], members);
    }
}
