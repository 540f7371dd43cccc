using System.CommandLine;
using DBusGen.Generator.Model;
using DBusGen.Tool.Objects;
using DBusGen.Tool.Values;

namespace DBusGen.Tool.Commands;

internal sealed class WatchCommand : ObjectCommand
{
    private readonly Argument<string> _property = Operands.CreateProperty();
    private readonly Option<int> _count = Operands.CreateCount("values");

    public WatchCommand(Terminal terminal, bool isPeer)
        : base(
            "watch",
            "Prints a property's value, and each change, until Ctrl+C.\nExample: dbusgen watch --system org.bluez /org/bluez/hci0 Powered",
            terminal,
            isPeer
        )
    {
        Add(_property);
        Add(_count);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, RemoteObject target, CancellationToken cancellationToken)
    {
        FoundProperty property = await FoundProperty.FindAsync(target, parsed.GetRequiredValue(_property), cancellationToken);
        if (property.Declared?.EmitsChanged is EmitsChanged.False or EmitsChanged.Const)
        {
            Terminal.Note($"The service says that it announces no change of {property.Name}.");
        }

        string type = property.Declared is null
            ? property.Value.Signature.Value
            : await target.FindTypeAsync(property.Interface, property.Name, cancellationToken) ?? property.Declared.Signature;
        using DBusSubscription<Variant> values = await PropertyProxy.WatchAsync(
            target,
            property.Interface,
            property.Name,
            type,
            cancellationToken
        );
        await Streams.TakeAsync(values, parsed.GetValue(_count), Print, cancellationToken);
        return ExitCode.Success;

        bool Print(Variant value)
        {
            Terminal.PrintValue(value, parsed.GetValue(Json));
            return true;
        }
    }
}
