using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// The handlers of a proxy's C# events. The first handler subscribes without waiting; the bus still gets the rule
/// before any call made afterwards. Removing the last one unsubscribes.
/// </summary>
internal sealed class ProxyEvents(DBusProxyBase proxy)
{
    // An event has no Completion by which to tell of its end, so a full queue must only cost signals, which is reported.
    private static readonly DBusSubscriptionOptions Options = new() { Overflow = DBusOverflow.DropOldest };

    private readonly RankedLock _gate = new(LockRank.ProxyEvents);
    private readonly Dictionary<SignalDescriptor, Event> _events = [];

    public void Add(SignalDescriptor signal, Delegate? handler, InvokeHandler raise)
    {
        if (handler is null)
        {
            return;
        }

        using (_gate.Enter())
        {
            if (!_events.TryGetValue(signal, out Event? entry))
            {
                _events.Add(signal, entry = new Event());
            }

            entry.Handlers = [.. entry.Handlers, .. handler.GetInvocationList()];
            if (entry.Mailbox?.Completion.IsCompleted != false)
            {
                Subscriber subscriber = new SignalSource(proxy.Remote, signal).CreateSubscriber(
                    null,
                    CallbackMailbox.Plain<Frame>(frame => Raise(entry, frame, raise)),
                    Options
                );
                entry.Mailbox = subscriber.Mailbox;
                _ = proxy.Remote.ReportFailureAsync(proxy.Connection.Subscriptions.Add(subscriber), $"Subscribing to {signal.Name}");
            }
        }
    }

    public void Remove(SignalDescriptor signal, Delegate? handler)
    {
        using (_gate.Enter())
        {
            if (handler is null || !_events.TryGetValue(signal, out Event? entry))
            {
                return;
            }

            foreach (Delegate part in handler.GetInvocationList())
            {
                if (Array.LastIndexOf(entry.Handlers, part) is >= 0 and var index)
                {
                    entry.Handlers = [.. entry.Handlers.AsSpan(0, index), .. entry.Handlers.AsSpan(index + 1)];
                }
            }

            if (entry.Handlers.Length == 0)
            {
                _events.Remove(signal);
                entry.Mailbox!.Cancel();
            }
        }
    }

    private void Raise(Event entry, Frame frame, InvokeHandler raise)
    {
        frame.ValidateBody();
        foreach (Delegate handler in entry.Handlers)
        {
            DBusReader reader = frame.OpenBody();
            try
            {
                raise(proxy, handler, ref reader);
            }
            catch (Exception error)
            {
                entry.Mailbox!.Report("failed on one item", error);
            }

            reader.Handles?.EndLoans();
        }
    }

    private sealed class Event
    {
        public Delegate[] Handlers { get; set; } = [];

        public Mailbox? Mailbox { get; set; }
    }
}
