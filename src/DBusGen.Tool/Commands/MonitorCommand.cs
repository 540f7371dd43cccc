using System.CommandLine;
using DBusGen.Tool.Monitoring;

namespace DBusGen.Tool.Commands;

internal sealed class MonitorCommand : BusCommand
{
    public const string Wanted = "service-or-rule";

    private readonly Terminal _terminal;
    private readonly Argument<string[]> _wanted = new(Wanted)
    {
        Description = "Bus names and match rules. A message is shown if it fits any, or if there is none.",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly Option<int> _count = Operands.CreateCount("messages");
    private readonly Option<bool> _readable = new("--readable")
    {
        Description =
            "Name each reply's call and its time, and show bytes that are text as text. It is the default on a terminal, and with a bus name.",
    };
    private readonly Option<string> _pcap = new("--pcap") { Description = "Also save the messages, for Wireshark.", HelpName = "file" };
    private readonly Option<bool> _force = new("--force") { Description = "Overwrite an existing file." };

    public MonitorCommand(Terminal terminal)
        : base(
            "monitor",
            "Prints a bus's messages, decoded, one a line, until Ctrl+C.\nExample: dbusgen monitor org.freedesktop.Notifications"
        )
    {
        _terminal = terminal;
        Add(_wanted);
        Add(_count);
        Add(_readable);
        Add(_pcap);
        Add(_force);
        Add(Peer);
        Add(Json);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        string[] wanted = parsed.GetValue(_wanted) ?? [];
        string[] services = [.. wanted.Where(word => DBusNames.IsBusName(word) && !word.StartsWith('-'))];
        DBusMatchRule[] rules = [.. wanted.Where(word => !services.Contains(word)).Select(ParseRule)];
        if (parsed.GetValue(Peer) && (rules.Length > 1 || services.Length > 0))
        {
            throw new ToolException("With --peer, give at most one rule, and no bus name.");
        }

        await using DBusConnection connection = await ConnectAsync(parsed, _terminal, cancellationToken);
        string? self = connection.UniqueName;
        ServiceFilter? filter = services is [] ? null : await ServiceFilter.CreateAsync(connection, services, rules, cancellationToken);
        using DBusSubscription<DBusMessage> messages = await BecomeMonitorAsync(connection, filter is null ? rules : [], cancellationToken);
        using PcapFile? capture = parsed.GetValue(_pcap) is { } path ? PcapFile.Create(path, parsed.GetValue(_force)) : null;
        _terminal.Note("Monitoring. Press Ctrl+C to stop.");

        bool isReadable = parsed.GetValue(_readable) || _terminal.IsScreen || filter is not null;
        Func<SeenMessage, Cell[]> format = (parsed.GetValue(Json), isReadable) switch
        {
            (true, _) => seen => [seen.ToJson()],
            (_, true) => seen => seen.ToReadableCells(),
            _ => seen => [seen.ToPlainLine()],
        };
        var calls = new OpenCalls();
        await Streams.TakeAsync(messages, parsed.GetValue(_count), Take, cancellationToken);
        return ExitCode.Success;

        bool Take(DBusMessage message)
        {
            using (message)
            {
                // The bus tells a new monitor that it lost its name, whatever the rules.
                if (self is not null && message.Destination == self)
                {
                    return false;
                }

                var seen = new SeenMessage(message, DateTimeOffset.Now, calls.Close(message));
                if (filter?.Accepts(seen) == false)
                {
                    return false;
                }

                calls.Open(message);
                capture?.Write(seen);
                _terminal.PrintCells(format(seen));
                return true;
            }
        }
    }

    private static DBusMatchRule ParseRule(string text)
    {
        try
        {
            return DBusMatchRule.Parse(text);
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            throw new ToolException(
                $"'{text}' is not a match rule. {error.Message}",
                "A rule looks like \"type='signal',sender='org.example.Player'\", and a bus name like org.example.Player."
            );
        }
    }

    private static async Task<DBusSubscription<DBusMessage>> BecomeMonitorAsync(
        DBusConnection connection,
        DBusMatchRule[] rules,
        CancellationToken cancellationToken
    )
    {
        if (connection.UniqueName is null)
        {
            return await connection.SubscribeAsync(
                rules.FirstOrDefault() ?? new(),
                new DBusSubscriptionOptions { Overflow = DBusOverflow.Wait },
                cancellationToken
            );
        }

        try
        {
            return await connection.BecomeMonitorAsync(rules, cancellationToken: cancellationToken);
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.AccessDenied)
        {
            throw new ToolException(ToolException.Describe(error), "A bus usually lets only root and its own user monitor it.");
        }
    }
}
