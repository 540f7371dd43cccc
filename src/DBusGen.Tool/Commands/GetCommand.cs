using System.CommandLine;
using DBusGen.Tool.Objects;
using DBusGen.Tool.Values;

namespace DBusGen.Tool.Commands;

internal sealed class GetCommand : ObjectCommand
{
    private readonly Argument<string> _property = Operands.CreateProperty();

    public GetCommand(Terminal terminal, bool isPeer)
        : base("get", "Prints a property's value.\nExample: dbusgen get --system org.bluez /org/bluez/hci0 Powered", terminal, isPeer) =>
        Add(_property);

    protected override async Task<int> RunAsync(ParseResult parsed, RemoteObject target, CancellationToken cancellationToken)
    {
        FoundProperty property = await FoundProperty.FindAsync(target, parsed.GetRequiredValue(_property), cancellationToken);
        Variant value = property.Declared is null
            ? property.Value
            : await target.GetAsync(property.Interface, property.Name, cancellationToken);
        Terminal.PrintValue(value, parsed.GetValue(Json));
        return ExitCode.Success;
    }
}
