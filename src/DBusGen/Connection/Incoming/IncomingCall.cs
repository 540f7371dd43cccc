using System.ComponentModel;

namespace DBusGen.CompilerServices;

/// <summary>
/// For generated code: a call that a stub must answer. It is pooled, so it must not be touched after <c>Return</c> or <c>Await</c>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class IncomingCall : IThreadPoolWorkItem
{
    private static readonly ObjectPool Pool = new();

    private CallIntake _intake = null!;
    private MethodDescriptor? _method;
    private MethodDescriptor? _otherOverload;
    private ICallTarget? _target;
    private ErrorMap? _errors;
    private ObjectPath _path;
    private HandleSet? _loans;
    private CallTelemetry? _telemetry;
    private bool _isDecoding;

    private IncomingCall() { }

    /// <summary>What the handler may know about the call.</summary>
    public DBusCallContext Context =>
        new()
        {
            CancellationToken = CancellationToken,
            Flags = Frame.Flags,
            Sender = Sender,
            Path = _path,
            Origin = Link,
        };

    /// <summary>Fires on unexport or disconnect.</summary>
    public CancellationToken CancellationToken => _target?.GetToken(Link) ?? Link.Closing;

    internal ICallOrigin Link { get; private set; } = null!;

    internal Frame Frame { get; private set; } = null!;

    /// <summary>Is disposed when the handler has ended, before its answer is sent.</summary>
    internal IDisposable? HandlerScope { get; set; }

    /// <summary>The caller's bus name. Null peer-to-peer, since a peer can put any name in the sender field.</summary>
    internal string? Sender => Link.Context.IsBus ? Frame.Text(HeaderField.Sender) : null;

    /// <inheritdoc cref="ICallTarget.FindLaneWithChanges"/>
    internal Lane? LaneWithChanges => _target?.FindLaneWithChanges();

    /// <summary>Opens the arguments. Until <see cref="EndArguments"/>, an exception answers <c>InvalidArgs</c>.</summary>
    public DBusReader BeginArguments()
    {
        DBusReader reader = Frame.OpenBody();
        _isDecoding = true;
        _loans = reader.Handles;
        return reader;
    }

    /// <summary>Checks that the arguments were all there is.</summary>
    public void EndArguments(ref DBusReader reader)
    {
        reader.ExpectEnd();
        _isDecoding = false;
    }

    void IThreadPoolWorkItem.Execute()
    {
        _intake.Started(Frame.Weight);
        Run(static call => call.Dispatch());
    }

    internal static IncomingCall Create(CallIntake intake, ICallOrigin link, Frame frame)
    {
        IncomingCall call = (IncomingCall?)Pool.TryRent() ?? new();
        call._intake = intake;
        call.Link = link;
        call.Frame = frame;
        return call;
    }

    /// <summary>Runs a step that sees to the answer, and answers for it if it throws.</summary>
    internal void Run(Action<IncomingCall> step)
    {
        try
        {
            step(this);
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    /// <summary>Takes the method as this call's, if its name and signature fit.</summary>
    internal bool TryBind(MethodDescriptor method)
    {
        if (!method.IsNamed(Frame[HeaderField.Interface], Frame[HeaderField.Member]))
        {
            return false;
        }

        if (!Frame.Has(HeaderField.Signature, method.InSignature))
        {
            _otherOverload ??= method;
            return false;
        }

        _method = method;
        StartTelemetry();
        if (method.InSignature.Length == 0)
        {
            DBusReader reader = BeginArguments();
            EndArguments(ref reader);
        }

        return true;
    }

    internal void Enter(ICallTarget target, ObjectPath path, ErrorMap? errors)
    {
        _target = target;
        _path = path;
        _errors = errors;
    }

    internal void StartTelemetry()
    {
        if (_telemetry is null && CallTelemetry.IsServerObserved)
        {
            string called = CallTelemetry.MethodName(Frame.Text(HeaderField.Interface), Frame.Text(HeaderField.Member)!);
            string method = _method is null ? CallTelemetry.OtherMethod : CallTelemetry.MethodName(_method.Interface, _method.Name);
            _telemetry = CallTelemetry.StartServer(method, called, Frame.Path, Sender);
        }
    }

    /// <summary>The error for a call that no method took.</summary>
    internal DBusException UnknownMethod() =>
        _otherOverload is { } method
            ? new(
                DBusErrors.InvalidArgs,
                $"{method.Interface}.{method.Name} takes the signature '{method.InSignature}', but the call has '{Frame.Signature}'."
            )
            : new(DBusErrors.UnknownMethod, $"The object {Frame.Path} has no method {Frame.QualifiedMember()}.");

    internal static DBusException UnknownObject(ObjectPath path) => new(DBusErrors.UnknownObject, $"There is no object at {path}.");

    internal DBusException UnknownObject() => UnknownObject(Frame.Path);

    private void Dispatch()
    {
        bool forPeer = Frame.Has(HeaderField.Interface, StandardNames.Peer);
        if (!forPeer && _intake.Dispatcher is { } dispatcher)
        {
            dispatcher.Dispatch(this);
        }
        else if (!PeerInterface.TryAnswer(this))
        {
            throw forPeer ? UnknownMethod() : UnknownObject();
        }
    }

    private void Finish(Exception? failure, string? errorName)
    {
        _telemetry?.Stop(failure, errorName);
        _loans?.EndLoans();
        CallIntake intake = _intake;
        Frame frame = Frame;
        _intake = null!;
        Link = null!;
        Frame = null!;
        _method = null;
        _otherOverload = null;
        _errors = null;
        _path = default;
        _loans = null;
        _telemetry = null;
        _isDecoding = false;
        Pool.TryReturn(this);
        intake.Finished(frame);
        frame.Release();
    }
}
