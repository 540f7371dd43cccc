using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// Holds a call while its authorization hook awaits, and that sender's later calls behind it, so that they still start in order.
/// Other senders do not wait, since a decision can take as long as a password prompt. Only the call lane touches this.
/// </summary>
internal sealed class AuthorizationQueue(ObjectHost host)
{
    private readonly Dictionary<string, Held> _bySender = [];

    public static ValueTask<bool> AskAsync(
        Registration registration,
        DBusAccessKind kind,
        string interfaceName,
        string member,
        DBusCallContext context,
        bool isListing = false
    ) =>
        registration.Export.Authorize!(
            new DBusAccessRequest
            {
                Kind = kind,
                Interface = interfaceName,
                Member = member,
                Call = context with { Path = registration.Path },
                IsListing = isListing,
            }
        );

    /// <summary>Keeps a call for later if an earlier one of its sender is being decided on.</summary>
    public bool TryHoldBack(IncomingCall call)
    {
        if (_bySender.Count == 0 || !_bySender.TryGetValue(call.Sender ?? "", out Held? held) || !held.IsDeciding)
        {
            return false;
        }

        held.Behind.Enqueue(call);
        return true;
    }

    /// <summary>Goes on with a call if its export has no hook or the hook agrees; otherwise answers with an error.</summary>
    public void Require(
        IncomingCall call,
        Registration registration,
        DBusAccessKind kind,
        string interfaceName,
        string member,
        Action<IncomingCall> proceed
    )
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

            if (registration.Export.IsDisposed)
            {
                throw call.UnknownObject();
            }

            proceed(call);
        });
    }

    /// <summary>Goes on with a call, in the call lane, once a check has ended without throwing.</summary>
    public void RunAfter(IncomingCall call, Task check, Action<IncomingCall> proceed)
    {
        if (check.IsCompleted)
        {
            Proceed(call);
            return;
        }

        string sender = call.Sender ?? "";
        if (!_bySender.TryGetValue(sender, out Held? held))
        {
            _bySender.Add(sender, held = new Held());
        }

        held.IsDeciding = true;
        check
            .ConfigureAwait(false)
            .GetAwaiter()
            .UnsafeOnCompleted(() => host.Connection.Intake.Lane.Enqueue(() => Resume(sender, held, call, Proceed)));

        void Proceed(IncomingCall allowed)
        {
            // Disposal makes a hook fail or refuse, which is no verdict on the caller. Reading its exception marks that as seen.
            _ = check.Exception;
            allowed.ThrowIfLeaving();
            check.GetAwaiter().GetResult();
            proceed(allowed);
        }
    }

    private void Resume(string sender, Held held, IncomingCall call, Action<IncomingCall> proceed)
    {
        ExecutionContext clean = ExecutionContext.Capture()!;
        held.IsDeciding = false;
        using (new DispatchScope(host))
        {
            call.Run(proceed);
        }

        while (!held.IsDeciding && held.Behind.TryDequeue(out IncomingCall? next))
        {
            ExecutionContext.Restore(clean);
            next.Run(host.Dispatch);
        }

        if (!held.IsDeciding)
        {
            _bySender.Remove(sender);
        }
    }

    private sealed class Held
    {
        public bool IsDeciding { get; set; }

        public Queue<IncomingCall> Behind { get; } = new();
    }
}
