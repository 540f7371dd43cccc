using System.Runtime.ExceptionServices;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>A call whose thread waits. The reader wakes it directly, so it works however starved the thread pool is.</summary>
internal sealed class BlockingCall : PendingCall
{
    private readonly object _gate = new();
    private bool _woken;

    public static T Send<T>(ICallChannel link, ref OutgoingMessage message, in CallRequest request, ReadValue<T>? read)
    {
        if (ReadPump.IsInlineReader)
        {
            throw new InvalidOperationException(
                $"A blocking call to {request.Name} was made on a reading thread in inline mode, where it could hang. Await it instead, or turn RunInline off."
            );
        }

        ReadPump.PrepareToBlock();
        var call = new BlockingCall();
        call.Start(link, ref message, request);
        call.Wait();
        Exception? failure = call.Finish(read, out T result);
        call.Reset();
        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        return result;
    }

    protected override void Wake()
    {
        lock (_gate)
        {
            _woken = true;
            Monitor.Pulse(_gate);
        }
    }

    private void Wait()
    {
        lock (_gate)
        {
            while (!_woken)
            {
                Monitor.Wait(_gate);
            }
        }
    }
}
