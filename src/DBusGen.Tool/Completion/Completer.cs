using System.CommandLine;
using System.CommandLine.Parsing;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Tool.Commands;
using DBusGen.Tool.Objects;

namespace DBusGen.Tool.Completion;

/// <summary>Finds what may follow some words, asking the bus for names, paths and members. It starts no service.</summary>
/// <param name="parsed">The words before the one being typed.</param>
/// <param name="typed">The start of that word.</param>
internal sealed class Completer(ParseResult parsed, string typed)
{
    // The shell stands still meanwhile.
    private static readonly TimeSpan UsualTimeout = TimeSpan.FromSeconds(2);

    private const int MaxDescents = 16;

    private readonly Command _command = parsed.CommandResult.Command;
    private readonly string[] _operands =
    [
        .. parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens).Select(token => token.Value),
    ];

    public async Task<IEnumerable<string>> FindAsync(CancellationToken cancellationToken)
    {
        IEnumerable<string> all = await FindAllAsync(cancellationToken);
        return all.Where(word => word.StartsWith(typed, StringComparison.Ordinal) && word.All(IsHarmless))
            .Distinct()
            .Order(StringComparer.Ordinal);
    }

    /// <summary>A property's name may hold anything, and bash puts a candidate on the command line unquoted.</summary>
    private static bool IsHarmless(char c) => char.IsAsciiLetterOrDigit(c) || c is '_' or '-' or '.' or '/' or ':';

    private async Task<IEnumerable<string>> FindAllAsync(CancellationToken cancellationToken)
    {
        if (typed.StartsWith('-'))
        {
            return _command.Options.Where(option => !option.Hidden).Select(option => option.Name).Append("--help");
        }

        if (_command.Subcommands.Count > 0)
        {
            return _command.Subcommands.Where(command => !command.Hidden).Select(command => command.Name);
        }

        string? operand = FindOperand();
        if (operand == CompletionCommand.Shell)
        {
            return CompletionCommand.Shells;
        }

        if (_command is not BusCommand command || _command is EmitCommand || operand is null or Operands.Values or Operands.Value)
        {
            return [];
        }

        BusChoice bus = command.ReadBus(parsed);
        bool hasOwnTimeout = parsed.GetResult("--timeout") is OptionResult { Implicit: false };
        await using DBusConnection connection = await (hasOwnTimeout ? bus : bus with { Timeout = UsualTimeout }).ConnectAsync(
            _ => { },
            cancellationToken
        );
        return await AskAsync(connection, operand, cancellationToken);
    }

    /// <summary>The name of the argument that is being typed, or null if that is a value of another kind.</summary>
    private string? FindOperand()
    {
        if (
            parsed.Tokens is [.., { Type: TokenType.Option } last]
            && _command.Options.FirstOrDefault(option => option.Name == last.Value || option.Aliases.Contains(last.Value))
                is { Arity.MinimumNumberOfValues: > 0 }
        )
        {
            return last.Value == "--service" ? Operands.Service : null;
        }

        Argument? next = _command.Arguments.ElementAtOrDefault(_operands.Length)
            ?? _command.Arguments.LastOrDefault(argument => argument.Arity.MaximumNumberOfValues > 1);
        return next?.Name == MonitorCommand.Wanted ? Operands.Service : next?.Name;
    }

    private async Task<IEnumerable<string>> AskAsync(DBusConnection connection, string operand, CancellationToken cancellationToken)
    {
        bool isPeer = connection.UniqueName is null;
        if (operand == Operands.Service && !isPeer)
        {
            var daemon = new DBusDaemonProxy(connection) { CallDefaults = cancellationToken };
            string[] names = [.. await daemon.ListNamesAsync(), .. await daemon.ListActivatableNamesAsync()];
            return names.Where(name => name != connection.UniqueName && (typed.StartsWith(':') || !name.StartsWith(':')));
        }

        var target = new RemoteObject(connection, isPeer ? null : _operands[0], ObjectPath.Root) { Flags = DBusMessageFlags.NoAutoStart };
        return operand switch
        {
            Operands.Path or Operands.Service => await FindPathsAsync(target, cancellationToken),
            Operands.Interface or Operands.Method or Operands.Property => ListMembers(
                await (target with { Path = _operands[^1] }).DescribeAsync(cancellationToken),
                operand
            ),
            _ => [],
        };
    }

    /// <summary>Goes on down while there is only one way, so that one key gets past <c>/org/freedesktop</c>.</summary>
    private async Task<IEnumerable<string>> FindPathsAsync(RemoteObject target, CancellationToken cancellationToken)
    {
        ObjectPath path = typed.LastIndexOf('/') is > 0 and var slash ? typed[..slash] : "/";
        List<ObjectPath> found = [];
        for (int descent = 0; descent < MaxDescents; descent++)
        {
            ObjectDescription description = await (target with { Path = path }).DescribeAsync(cancellationToken);
            ObjectPath[] children =
            [
                .. description.Children.Where(child => child != path && child.Value.StartsWith(typed, StringComparison.Ordinal)),
            ];
            if (description.OwnInterfaces.Any() || (descent > 0 && children is []))
            {
                found.Add(path);
            }

            if (children is not [var only])
            {
                found.AddRange(children);
                break;
            }

            path = only;
        }

        return found.Select(item => item.Value);
    }

    /// <summary>A member is offered by its own name where that is enough, and by its full name once an interface is being typed.</summary>
    private IEnumerable<string> ListMembers(ObjectDescription description, string operand)
    {
        MemberKind? kind = operand switch
        {
            Operands.Method => MemberKind.Method,
            Operands.Property => MemberKind.Property,
            _ => null,
        };
        Member[] members =
        [
            .. description
                .Members.Where(member => kind is null || member.Source.Kind == kind)
                .Where(member => _command is not SetCommand || member.Source.CanWrite),
        ];
        string[] usual = kind is null
            ? [.. description.OwnInterfaces.Select(found => found.Name)]
            :
            [
                .. members
                    .Where(member => ObjectDescription.IsOwn(member.Interface))
                    .Select(member =>
                        description.FindMembers(member.Name, kind).All(match => match.Interface == member.Interface)
                            ? member.Name
                            : member.FullName
                    ),
            ];
        return usual.Any(word => word.StartsWith(typed, StringComparison.Ordinal))
            ? usual
            : members.SelectMany(member => new[] { member.Name, member.FullName, $"{Member.Split(member.Interface).Name}.{member.Name}" });
    }
}
