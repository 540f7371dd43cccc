namespace DBusGen;

/// <summary>
/// Reports what an <c>async void</c> callback throws, which would otherwise end the process. An async lambda becomes one when it is passed
/// beside a plain one. Such a method throws on the context that it started in, so this is that context.
/// </summary>
internal sealed class AsyncVoidGuard(ErrorReporter errors) : SynchronizationContext
{
    public Func<T, Task> Wrap<T>(Action<T> callback) =>
        value =>
        {
            // A context of the user's own deals with such exceptions in its own way.
            SynchronizationContext? own = Current;
            SetSynchronizationContext(own ?? this);
            try
            {
                callback(value);
                return Task.CompletedTask;
            }
            finally
            {
                SetSynchronizationContext(own);
            }
        };

    public override void Post(SendOrPostCallback d, object? state) =>
        ThreadPool.QueueUserWorkItem(_ =>
        {
            try
            {
                d(state);
            }
            catch (Exception error)
            {
                errors.Report("A view's callback failed.", error);
            }
        });
}
