using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>A handler that takes calls as messages.</summary>
internal sealed class HandlerExport(
    ObjectHost host,
    ObjectPath path,
    Func<DBusMessage, DBusCallContext, ValueTask<DBusMessage?>> handler,
    bool includesSubtree
) : Export(host, path, null), IFallbackHandler
{
    public bool IncludesSubtree { get; } = includesSubtree;

    public override string? FindConflict(Export other) => other is HandlerExport ? "a handler" : null;

    public void Handle(IncomingCall call)
    {
        call.StartTelemetry();
        call.Enter(this, call.Frame.Path, null);
        DBusMessage message;
        try
        {
            message = DBusMessage.FromFrame(call.Frame);
        }
        catch (DBusProtocolException error)
        {
            throw new DBusException(DBusErrors.InvalidArgs, error.Message);
        }

        using HandlerRun.Scope run = Host.Outbox.BeginHandler(call);
        _ = RunAsync(call, message);
    }

    private async Task RunAsync(IncomingCall call, DBusMessage message)
    {
        using (message)
        {
            try
            {
                DBusMessage? reply = await handler(message, call.Context).ConfigureAwait(false);
                bool answersTheCall =
                    reply is { Type: DBusMessageType.MethodReturn or DBusMessageType.Error } && reply.ReplySerial == message.Serial;
                if (reply is not null && !answersTheCall)
                {
                    throw new InvalidOperationException(
                        "A handler must return a reply to its own call, made with CreateReturn or CreateError."
                    );
                }

                call.ReturnMessage(reply);
            }
            catch (Exception error)
            {
                call.Fail(error);
            }
        }
    }
}
