using System.Threading.Tasks.Sources;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>An awaitable call. It goes back to its pool when its result is taken.</summary>
internal sealed class AsyncCall<T> : PendingCall, IValueTaskSource<T>, IValueTaskSource, IThreadPoolWorkItem
{
    private static readonly ObjectPool Pool = new();

    private ManualResetValueTaskSourceCore<T> _source;
    private ReadValue<T>? _read;

    public ValueTask<T> Result => new(this, _source.Version);

    public ValueTask Completion => new(this, _source.Version);

    public static AsyncCall<T> Send(ICallChannel link, ref OutgoingMessage message, in CallRequest request, ReadValue<T>? read)
    {
        AsyncCall<T> call = (AsyncCall<T>?)Pool.TryRent() ?? new();
        call._read = read;
        try
        {
            call.Start(link, ref message, request);
        }
        catch (Exception error)
        {
            call._source.SetException(error);
        }

        return call;
    }

    public T GetResult(short token)
    {
        if (_source.GetStatus(token) == ValueTaskSourceStatus.Pending)
        {
            throw new InvalidOperationException("The call has not finished. Await the ValueTask, or call AsTask() to wait for it.");
        }

        try
        {
            return _source.GetResult(token);
        }
        finally
        {
            Reset();
            _source.Reset();
            Pool.TryReturn(this);
        }
    }

    public ValueTaskSourceStatus GetStatus(short token) => _source.GetStatus(token);

    public void OnCompleted(Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags) =>
        _source.OnCompleted(continuation, state, token, flags);

    void IValueTaskSource.GetResult(short token) => GetResult(token);

    void IThreadPoolWorkItem.Execute()
    {
        if (Finish(_read, out T result) is { } failure)
        {
            _source.SetException(failure);
        }
        else
        {
            _source.SetResult(result);
        }
    }

    protected override void Wake() => ReadPump.Schedule(this);
}
