using System.CommandLine;
using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Tool.Objects;
using DBusGen.Tool.Values;

namespace DBusGen.Tool.Commands;

internal sealed class CallCommand : ObjectCommand
{
    private const string SignatureAdvice =
        "To call what an object does not describe, give the interface's full name and --signature ('' for no arguments).";

    private readonly Argument<string> _method = new(Operands.Method)
    {
        Description = "[INTERFACE.]METHOD. The end of the interface's name is enough.",
    };
    private readonly Argument<string[]> _words = Operands.CreateValues();
    private readonly Option<Signature?> _signature = Operands.CreateSignature("The arguments' types, for an object with no introspection.");

    public CallCommand(Terminal terminal, bool isPeer)
        : base(
            "call",
            "Calls a method, and prints its results.\nExample: dbusgen call --system org.freedesktop.systemd1 /org/freedesktop/systemd1 GetUnit dbus.service",
            terminal,
            isPeer
        )
    {
        Add(_method);
        Add(_words);
        Add(_signature);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, RemoteObject target, CancellationToken cancellationToken)
    {
        string method = parsed.GetRequiredValue(_method);
        string[] words = parsed.GetValue(_words) ?? [];
        using DBusMessage call = parsed.GetValue(_signature) is { } signature
            ? CreateAsTold(target, method, signature, words)
            : CreateAsDescribed(target, await target.DescribeAsync(cancellationToken), method, words);
        if (call.Flags.HasFlag(DBusMessageFlags.NoReplyExpected))
        {
            await Delivery.SendAsync(target.Connection, call, cancellationToken);
            return ExitCode.Success;
        }

        using DBusMessage reply = await target.Connection.CallAsync(call, cancellationToken);
        Terminal.PrintBody(reply.ReadBody(), parsed.GetValue(Json));
        return ExitCode.Success;
    }

    private static DBusMessage CreateAsTold(RemoteObject target, string method, Signature signature, string[] words)
    {
        (string? interfaceName, string name) = Member.Split(method);
        return DBusNames.IsMemberName(name) && (interfaceName is null || DBusNames.IsInterfaceName(interfaceName))
            ? target.CreateCall(interfaceName, name, Parameters.Of(method, signature).Parse(words))
            : throw new ToolException(
                $"'{method}' is not a method's full name, such as org.example.Player.Seek. With --signature, no name is looked up."
            );
    }

    private static DBusMessage CreateAsDescribed(RemoteObject target, ObjectDescription description, string text, string[] words)
    {
        Member[] matches = description.FindMembers(text, MemberKind.Method);
        if (matches is [])
        {
            throw description.Unknown(text, MemberKind.Method, SignatureAdvice);
        }

        // Qt services overload their methods. Across interfaces the count decides nothing: a slip would call another method.
        if (matches.DistinctBy(match => match.Interface).Count() == 1)
        {
            Member[] fitting = Array.FindAll(matches, match => match.Source.Arguments.Count == words.Length);
            matches = fitting is [] ? matches : fitting;
        }

        Member method = description.Choose(text, MemberKind.Method, matches);
        DBusMessage call = target.CreateCall(
            method.Interface,
            method.Name,
            new Parameters(method.FullName, method.Source.Arguments).Parse(words)
        );
        bool neverReplies = method.Source.Results.Count == 0 && method.Source.Notes.Keyword(AnnotationModel.NoReply) == "TRUE";
        return neverReplies ? call with { Flags = call.Flags | DBusMessageFlags.NoReplyExpected } : call;
    }
}
