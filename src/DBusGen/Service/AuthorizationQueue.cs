using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// Holds calls while their authorization hook runs. One sender's calls still start in the order they came, and in the call lane;
/// other senders do not wait for them, since a decision can take as long as a password prompt.
/// </summary>
internal sealed class AuthorizationQueue
{
    // Only the call lane touches this. Each value completes when that sender's last held call has started.
    private readonly Dictionary<string, Task> _lastBySender = [];

    public static ValueTask<bool> AskAsync(Registration registration, DBusAccessKind kind, string interfaceName, string member, DBusCallContext context) =>
        registration.Export.Authorize!(new DBusAccessRequest { Kind = kind, Interface = interfaceName, Member = member, Call = context with { Path = registration.Path } });

    /// <summary>Goes on with a call if its export has no hook or the hook agrees; otherwise answers with an error.</summary>
    public void Require(IncomingCall call, Registration registration, DBusAccessKind kind, string interfaceName, string member, Action<IncomingCall> proceed)
    {
        if (registration.Export.Authorize is null)
        {
            proceed(call);
            return;
        }

        Task<bool> decision = AskAsync(registration, kind, interfaceName, member, call.Context).AsTask();
        RunAfter(call, decision, call =>
        {
            if (!decision.Result)
            {
                throw new DBusException(DBusErrors.AccessDenied, $"Access to {interfaceName}.{member} is denied.");
            }

            proceed(registration.Export.IsDisposed ? throw call.UnknownObject() : call);
        });
    }

    /// <summary>Goes on with a call once a check has ended without throwing.</summary>
    public void RunAfter(IncomingCall call, Task check, Action<IncomingCall> proceed)
    {
        string sender = call.Sender ?? "";
        Task earlier = _lastBySender.GetValueOrDefault(sender) ?? Task.CompletedTask;
        if (check.IsCompleted && earlier.IsCompleted)
        {
            Proceed(call);
            return;
        }

        var started = new TaskCompletionSource();
        CallIntake intake = call.Link.Connection.Intake;
        _lastBySender[sender] = started.Task;
        Task.WhenAll(check, earlier).ContinueWith(
            both => intake.Lane.Enqueue(() =>
            {
                _ = both.Exception;
                using (((ObjectHost)intake.Dispatcher!).Changes.EnterHandler())
                {
                    call.Run(Proceed);
                }

                if (_lastBySender[sender] == started.Task)
                {
                    _lastBySender.Remove(sender);
                }

                started.SetResult();
            }),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);

        void Proceed(IncomingCall held)
        {
            check.GetAwaiter().GetResult();
            proceed(held);
        }
    }
}
