using System.Threading.Tasks.Sources;

namespace DBusGen.Fakes.SystemdWire;

/// <summary>
/// A handler's result that does some work as soon as the reply has been sent. systemd answers with a job's path before it runs the job, and
/// clients count on that order. The reply is sent by whoever awaits the result, so the work follows that continuation.
/// </summary>
internal sealed class AfterReply(ObjectPath result, Action work) : IValueTaskSource<ObjectPath>
{
    private bool _isAwaited;

    public static ValueTask<ObjectPath> Run(ObjectPath result, Action work) => new(new AfterReply(result, work), 0);

    public ValueTaskSourceStatus GetStatus(short token) => _isAwaited ? ValueTaskSourceStatus.Succeeded : ValueTaskSourceStatus.Pending;

    public ObjectPath GetResult(short token) => result;

    public void OnCompleted(Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags)
    {
        _isAwaited = true;
        continuation(state);
        work();
    }
}
