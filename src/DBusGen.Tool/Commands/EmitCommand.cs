using System.CommandLine;
using DBusGen.Tool.Objects;
using DBusGen.Tool.Values;

namespace DBusGen.Tool.Commands;

internal sealed class EmitCommand : BusCommand
{
    private readonly Terminal _terminal;
    private readonly Argument<ObjectPath> _path = new(Operands.Path)
    {
        Description = "The object that the signal comes from.",
        CustomParser = Parsers.Path,
    };
    private readonly Argument<string> _signal = new("signal")
    {
        Description = "INTERFACE.SIGNAL",
        CustomParser = Parsers.Checked("a signal's full name, such as org.example.Player.Seeked", (string text, out string fullName) =>
        {
            fullName = text;
            (string? interfaceName, string name) = Member.Split(text);
            return DBusNames.IsInterfaceName(interfaceName) && DBusNames.IsMemberName(name);
        }),
    };
    private readonly Argument<string[]> _words = Operands.CreateValues();
    private readonly Option<Signature?> _signature = Operands.CreateSignature("The arguments' types.");

    public EmitCommand(Terminal terminal)
        : base("emit", "Sends a signal.\nExample: dbusgen emit /org/example/Player org.example.Player.Seeked --signature x 1000")
    {
        _terminal = terminal;
        Add(_path);
        Add(_signal);
        Add(_words);
        Add(_signature);
        Add(Peer);
        Add(Json);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        Operands.RefuseUnknownOptions(parsed);
        string signal = parsed.GetRequiredValue(_signal);
        string[] words = parsed.GetValue(_words) ?? [];
        if (words.Length > 0 && parsed.GetValue(_signature) is null)
        {
            throw new ToolException("Give the arguments' types, as in --signature su. Nothing was sent.");
        }

        Variant[] arguments = Parameters.Of(signal, parsed.GetValue(_signature) ?? default).Parse(words);
        (string? interfaceName, string name) = Member.Split(signal);
        await using DBusConnection connection = await ConnectAsync(parsed, _terminal, cancellationToken);
        using var message = DBusMessage.CreateSignal(parsed.GetValue(_path), interfaceName!, name, arguments);
        await Delivery.SendAsync(connection, message, cancellationToken);
        if (parsed.GetValue(Json))
        {
            _terminal.Print(ValueJson.Line(json => json.WriteBody(arguments)));
        }

        return ExitCode.Success;
    }
}
