using System.Threading.Tasks.Sources;

namespace DBusGen.Fakes.PortalWire;

/// <summary>
/// A method's result with work to do once the reply has been sent, since a real portal names a request before it responds to it. The stub
/// finds the result pending and hands over what sends the reply, which runs at once. So no other thread is needed.
/// </summary>
internal sealed class ReplyFirst(ObjectPath result, Action afterwards) : IValueTaskSource<ObjectPath>
{
    private bool _isAwaited;

    public ValueTaskSourceStatus GetStatus(short token) => _isAwaited ? ValueTaskSourceStatus.Succeeded : ValueTaskSourceStatus.Pending;

    public ObjectPath GetResult(short token) => result;

    public void OnCompleted(Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags)
    {
        _isAwaited = true;
        continuation(state);
        try
        {
            afterwards();
        }
        catch (Exception error) when (error is DBusException or ObjectDisposedException)
        {
            // The fake has stopped since the reply. The stub must not see this, or it would try to answer the call again.
        }
    }
}
