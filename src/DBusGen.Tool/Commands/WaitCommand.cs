using System.CommandLine;
using DBusGen.Tool.Values;

namespace DBusGen.Tool.Commands;

internal sealed class WaitCommand : BusCommand
{
    private readonly Terminal _terminal;
    private readonly Argument<string> _name = new(Operands.Service)
    {
        Description = "The bus name. Its service is not started.",
        HelpName = "name",
        CustomParser = Parsers.BusName,
    };

    public WaitCommand(Terminal terminal)
        : base("wait", "Waits until a name has an owner, and prints that.\nExample: dbusgen wait --system org.bluez --timeout 30")
    {
        _terminal = terminal;
        Timeout.Description =
            "Give up after this long, and exit with 1. Without this option, the wait has no end, and the default is for the bus's own answers.";
        Add(_name);
        Add(Json);
        RefusePeer("If you can connect to it, it is there.");
    }

    protected override async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        string name = parsed.GetRequiredValue(_name);
        await using DBusConnection connection = await ConnectAsync(parsed, _terminal, cancellationToken);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        if (parsed.GetResult(Timeout) is { Implicit: false })
        {
            patience.CancelAfter(ReadBus(parsed).Timeout);
        }

        try
        {
            string owner = await connection.WaitForNameAsync(name, patience.Token);
            _terminal.Print(parsed.GetValue(Json) ? ToJson(name, owner) : owner);
            return ExitCode.Success;
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            _terminal.Complain($"{name} has no owner after {parsed.GetValue(Timeout)} s.");
            return ExitCode.Findings;
        }
    }

    private static string ToJson(string name, string owner) =>
        ValueJson.Line(json =>
        {
            json.WriteString("name", name);
            json.WriteString("connection", owner);
        });
}
