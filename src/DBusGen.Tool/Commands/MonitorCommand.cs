using System.CommandLine;

namespace DBusGen.Tool.Commands;

internal sealed class MonitorCommand : BusCommand
{
    private readonly Terminal _terminal;
    private readonly Argument<string[]> _rules = new("rule")
    {
        Description = "Match rules. A message is shown if it fits any, or if there is none.",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly Option<int> _count = new("--count")
    {
        Description = "Stop after this many messages.",
        HelpName = "count",
        CustomParser = Parsers.Count,
    };

    public MonitorCommand(Terminal terminal)
        : base(
            "monitor",
            "Prints a bus's messages, decoded, one a line, until Ctrl+C.\nExample: dbusgen monitor \"type='signal',path_namespace='/org/mpris'\""
        )
    {
        _terminal = terminal;
        Add(_rules);
        Add(_count);
        Add(Peer);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        DBusMatchRule[] rules = Array.ConvertAll(parsed.GetValue(_rules) ?? [], ParseRule);
        if (parsed.GetValue(Peer) && rules.Length > 1)
        {
            throw new ToolException("With --peer, give at most one rule.");
        }

        await using DBusConnection connection = await ConnectAsync(parsed, _terminal, cancellationToken);
        string? self = connection.UniqueName;
        using DBusSubscription<DBusMessage> messages = await BecomeMonitorAsync(connection, rules, cancellationToken);
        _terminal.Note("Monitoring. Press Ctrl+C to stop.");

        long remaining = parsed.GetValue(_count) is > 0 and var count ? count : long.MaxValue;
        try
        {
            while (remaining > 0)
            {
                using DBusMessage message = await messages.ReadAsync(cancellationToken);

                // The bus tells a new monitor that it lost its name, whatever the rules.
                if (self is null || message.Destination != self)
                {
                    _terminal.Print($"{DateTime.Now:HH:mm:ss.fff} {message}");
                    remaining--;
                }
            }
        }
        catch (OperationCanceledException)
        {
            // Ctrl+C is the ordinary way to end.
        }

        return ExitCode.Success;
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
                "A rule looks like \"type='signal',sender='org.example.Player'\"."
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
