using System.Runtime.CompilerServices;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>An object of another program: where calls go and signals come from.</summary>
internal sealed class RemoteObject
{
    /// <summary>Few proxies have any, and they would double this object's size.</summary>
    private StrongBox<DBusCallContext>? _defaults;

    public RemoteObject(DBusConnection connection, string? destination, ObjectPath path, Contract contract)
    {
        ArgumentNullException.ThrowIfNull(connection);
        Connection = connection;
        Path = StandardNames.RequireSendable(path, nameof(path));
        Contract = contract;
        if (destination is not null)
        {
            Destination = DBusNames.RequireBusName(destination);
        }
        else if (connection.IsBus)
        {
            throw new ArgumentNullException(
                nameof(destination),
                "On a bus, a proxy needs its service's name. Null is for peer-to-peer connections."
            );
        }
    }

    /// <summary>For calls that nobody asked for, which must not start a service that has just been stopped.</summary>
    public static DBusCallContext Background => new() { Flags = DBusMessageFlags.NoAutoStart };

    public DBusConnection Connection { get; }

    public string? Destination { get; }

    public ObjectPath Path { get; }

    public Contract Contract { get; }

    public DBusCallContext Defaults
    {
        get => _defaults is null ? default : _defaults.Value;
        set => _defaults = new(value);
    }

    /// <summary>Set while the object is new, and its first signals are being kept for those who subscribe.</summary>
    public EarlySignals? EarlySignals { get; set; }

    private byte[] ObjectFields => field ??= HeaderFields.ForObject(Destination, Path);

    public static bool IsEndOfConnection(Exception error) =>
        error is ObjectDisposedException or DBusException { ErrorName: DBusErrors.Disconnected };

    /// <summary>Whether the service is not there, left during the call, or did not answer in time.</summary>
    public static bool MeansNoAnswer(DBusException error) =>
        error.ErrorName is DBusErrors.ServiceUnknown or DBusErrors.NameHasNoOwner or DBusErrors.NoReply;

    public OutgoingCall BeginCall(
        MethodDescriptor method,
        scoped in DBusCallContext call,
        Action<Frame>? observer = null,
        IReplyReader? replyReader = null
    )
    {
        Connection.ThrowIfDisposed();
        DBusCallContext defaults = Defaults;
        var request = new CallRequest
        {
            Destination = Destination,
            Path = Path,
            Interface = method.Interface,
            Member = method.Name,
            ReplySignature = method.OutSignature,
            Timeout = call.Timeout ?? defaults.Timeout,
            CancellationToken = call.CancellationToken.CanBeCanceled ? call.CancellationToken : defaults.CancellationToken,
            IsReload = call.IsReload,
            Errors = Contract.Errors,
            Observer = observer,
            ReplyReader = replyReader,
        };
        return new OutgoingCall(
            Connection.Link,
            OutgoingMessage.Begin(DBusMessageType.MethodCall, call.OutgoingFlags | defaults.OutgoingFlags, ObjectFields, method.CallFields),
            request
        );
    }

    /// <summary>
    /// Calls a method whose reply is wanted on the reader, in wire order with the signals that go on to change what it says.
    /// </summary>
    public async Task ObserveAsync(MethodDescriptor method, string[] arguments, DBusCallContext call, Action<Frame> onReturn)
    {
        ValueTask<object?> reply;
        using (OutgoingCall request = BeginCall(method, call, Observe))
        {
            Array.ForEach(arguments, request.Writer.WriteString);
            reply = request.CallAsync(StandardShapes.SkipBody);
        }

        await reply.ConfigureAwait(false);

        void Observe(Frame frame)
        {
            if (IsReturnOf(method, frame))
            {
                onReturn(frame);
            }
        }
    }

    /// <summary>Whether a reply is successful, and has the right signature.</summary>
    public static bool IsReturnOf(MethodDescriptor method, Frame reply) =>
        reply.Type == DBusMessageType.MethodReturn && reply.Has(HeaderField.Signature, method.OutSignature);

    public DBusMatchRule RuleFor(SignalDescriptor signal) => ServiceMirror.RuleFor(Destination, signal) with { Path = Path };

    public DBusMatchRule TreeRuleFor(SignalDescriptor signal, ObjectPath root) =>
        RuleFor(signal) with
        {
            Path = null,
            PathNamespace = root,
        };

    public DBusMatchRule ChangesRuleFor(string interfaceName) =>
        RuleFor(StandardMembers.PropertiesChanged) with
        {
            ArgsByIndex = [interfaceName],
        };

    /// <summary>Reports the failure of background work, unless the connection's own end explains it.</summary>
    public async Task ReportFailureAsync(Task work, string what)
    {
        try
        {
            await work.ConfigureAwait(false);
        }
        catch (Exception error)
        {
            if (!IsEndOfConnection(error))
            {
                Connection.Errors.Report($"{what} of {Path} failed.", error);
            }
        }
    }
}
