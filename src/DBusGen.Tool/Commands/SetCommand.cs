using System.CommandLine;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Tool.Objects;
using DBusGen.Tool.Values;

namespace DBusGen.Tool.Commands;

internal sealed class SetCommand : ObjectCommand
{
    private const string SignatureAdvice = "To set what an object does not describe, give the interface's full name and --signature.";

    private readonly Argument<string> _property = Operands.CreateProperty();
    private readonly Argument<string> _word = new(Operands.Value) { Description = Operands.HowValuesAreTyped };
    private readonly Option<Signature?> _signature = Operands.CreateSignature("The property's type, for an object with no introspection.");

    public SetCommand(Terminal terminal, bool isPeer)
        : base("set", "Changes a property.\nExample: dbusgen set --system org.bluez /org/bluez/hci0 Powered true", terminal, isPeer)
    {
        Add(_property);
        Add(_word);
        Add(_signature);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, RemoteObject target, CancellationToken cancellationToken)
    {
        string text = parsed.GetRequiredValue(_property);
        (string interfaceName, string name, string type) = parsed.GetValue(_signature) is { } signature
            ? AsTold(text, signature)
            : AsDescribed(await target.DescribeAsync(cancellationToken), text);
        if (type == "v" && parsed.GetValue(_signature) is null)
        {
            // python-dbusmock declares every property as a variant, whatever it serves.
            type = await target.FindTypeAsync(interfaceName, name, cancellationToken) ?? type;
        }

        var parameters = new Parameters($"{interfaceName}.{name}", [new SourceArgument(name, type, null, SourceNotes.None)]);
        Variant value = parameters.Parse([parsed.GetRequiredValue(_word)])[0];
        await target.SetAsync(interfaceName, name, value, cancellationToken);
        if (parsed.GetValue(Json))
        {
            Terminal.PrintValue(value, asJson: true);
        }

        return ExitCode.Success;
    }

    private static (string Interface, string Name, string Type) AsTold(string text, Signature signature)
    {
        (string? interfaceName, string name) = Member.Split(text);
        if (!DBusNames.IsInterfaceName(interfaceName))
        {
            throw new ToolException(
                $"'{text}' is not a property's full name, such as org.example.Player.Volume. With --signature, no name is looked up."
            );
        }

        return signature.IsSingleCompleteType
            ? (interfaceName!, name, signature.Value)
            : throw new ToolException($"'{signature}' is not the signature of one value.");
    }

    private static (string Interface, string Name, string Type) AsDescribed(ObjectDescription description, string text)
    {
        Member[] matches = description.FindMembers(text, MemberKind.Property);
        if (matches is [])
        {
            throw description.Unknown(text, MemberKind.Property, SignatureAdvice);
        }

        Member property = description.Choose(text, MemberKind.Property, matches);
        return property.Source.CanWrite
            ? (property.Interface, property.Name, property.Source.Signature)
            : throw new ToolException($"{property.FullName} is read-only. Nothing was sent.");
    }
}
