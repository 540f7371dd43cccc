using System.Diagnostics;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>
/// The one way by which a connection's exports tell of themselves: signals, property changes, and their coming and going. All of it is
/// put in order under one lock, which is never held while waiting for the peer or while user code runs. A handler's changes wait here to go
/// out together, but always before anything else that the connection sends.
/// </summary>
internal sealed class Outbox(DBusConnection connection)
{
    // A long-running handler's changes, such as its progress, are held no longer than this. It measures a real thread, so it
    // goes by the real clock.
    private const int MaxDelayMilliseconds = 100;

    // A list that grew past this in a burst gives its memory back.
    private const int KeptCapacity = 4096;

    private readonly List<PendingChanges> _pending = [];
    private OrderedSet<PropertyListing> _listings;
    private long _pendingRun;
    private int _discarded;
    private int _unsentSignals;
    private ITimer? _timer;
    private bool _isTimerSet;
    private bool _isBackedUp;

    // Stays true until the changes are in the send queue, so that a sender who skips the lock cannot overtake them.
    private volatile bool _hasPending;

    /// <summary>A stub's announcer may be locked outside this, and the object tree and the send queue inside it.</summary>
    public RankedLock Gate { get; } = new(LockRank.Outbox);

    public ForwardedChanges Forwarded => field ?? Interlocked.CompareExchange(ref field, new ForwardedChanges(this), null) ?? field;

    /// <summary>Whether any object that raises changes has been exported. Until then, a handler has nothing to gather.</summary>
    public bool HasChangingObjects { get; set; }

    public static OutgoingMessage BeginSignal(SignalDescriptor signal, byte[] objectFields) =>
        OutgoingMessage.Begin(DBusMessageType.Signal, DBusMessageFlags.NoReplyExpected, objectFields, signal.Fields);

    /// <summary>Gathers the changes that a call's handler makes, to any object.</summary>
    public HandlerRun.Scope BeginHandler(IncomingCall call) => HasChangingObjects ? HandlerRun.Begin(this, call) : default;

    /// <summary>Takes a property's new value. Call <see cref="Release"/> once all of one announcement's values are here.</summary>
    public void Record(Registration registration, int index, EncodedProperty value)
    {
        long run = HandlerRun.Find(this);

        long step = run == HandlerRun.None ? HandlerRun.None : HandlerRun.FindStep();
        bool emitsEveryValue = registration.Stub.Contract.Properties[index].EmitsEveryValue;
        using (Gate.Enter())
        {
            foreach (PropertyListing listing in _listings.Items)
            {
                listing.Supersede(registration, index, value);
            }

            if (!registration.Export.IsOpen)
            {
                return;
            }

            PendingChanges changes = registration.PendingChanges;
            if (run != _pendingRun || !changes.CanTake(index, step))
            {
                TryFlush();
            }

            if (changes.IsEmpty)
            {
                _pending.Add(changes);
            }

            changes.Set(index, value, step);
            _pendingRun = run;
            _hasPending = true;
            if (emitsEveryValue || value.HasHandles)
            {
                TryFlush();
            }
        }
    }

    /// <summary>Sends what was recorded, unless the handler that is running may add to it.</summary>
    public void Release()
    {
        if (HandlerRun.Find(this) == HandlerRun.None)
        {
            TryFlush();
            return;
        }

        using (Gate.Enter())
        {
            SetTimer();
        }
    }

    /// <summary>
    /// Sends the pending changes, unless the send queue is full. They then stay here, each property with its latest value.
    /// </summary>
    public bool TryFlush()
    {
        if (!_hasPending)
        {
            return true;
        }

        using (Gate.Enter())
        {
            if (_hasPending && connection.Link.Sender.IsFull)
            {
                HoldBack();
                return false;
            }

            Flush();
            return true;
        }
    }

    /// <summary>Forgets the changes of an object that is going while the send queue is full. Hold the lock.</summary>
    public void Discard(PendingChanges changes)
    {
        _discarded += changes.IsEmpty ? 0 : 1;
        changes.Clear();
        if (_discarded > _pending.Count / 2)
        {
            _pending.RemoveAll(static other => other.IsEmpty);
            _discarded = 0;
        }
    }

    public void Flush()
    {
        if (!_hasPending)
        {
            return;
        }

        using (Gate.Enter())
        {
            foreach (PendingChanges changes in _pending)
            {
                changes.Send(this);
            }

            _pending.Clear();
            _pending.Capacity = Math.Min(_pending.Capacity, KeptCapacity);
            if (_isTimerSet)
            {
                _timer!.Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            }

            _isTimerSet = false;
            _isBackedUp &= connection.Link.Sender.IsCongested;
            _discarded = 0;
            _hasPending = false;
        }
    }

    /// <summary>
    /// From now until <see cref="EndListing"/>, the listing learns of each change, so that it sends no value that is out of date.
    /// </summary>
    public void BeginListing(PropertyListing listing)
    {
        using (Gate.Enter())
        {
            _listings.Add(listing);
        }
    }

    public void EndListing(PropertyListing listing)
    {
        using (Gate.Enter())
        {
            _listings.Remove(listing);
        }
    }

    /// <summary>Sends an export's signal after the changes before it, unless the export has been disposed.</summary>
    public void Emit(Export source, SignalDescriptor signal, ref OutgoingMessage message)
    {
        using (Gate.Enter())
        {
            if (!source.IsDisposed)
            {
                Flush();
                Queue(signal, ref message);
            }
        }
    }

    /// <summary>Being disconnected is not the fault of whoever raised the event, so that is reported instead of thrown.</summary>
    public void Queue(SignalDescriptor signal, ref OutgoingMessage message)
    {
        Debug.Assert(Gate.IsHeldByCurrentThread);
        try
        {
            connection.Link.Sender.Send(ref message, SendMode.Always);
            ReportEndOfLosses();
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.Disconnected)
        {
            ReportUnsent(signal, error);
        }
    }

    public void ReportUnsent(SignalDescriptor signal, DBusException error)
    {
        // Without reconnection, the loss shows in the connection's Closed, and the export ends. A report for each signal would add nothing.
        // While the bus takes nothing, the first signal is reported and the others are counted.
        bool isNews =
            error.ErrorName == DBusErrors.Disconnected
                ? connection.Options.Reconnect is not null
                : Interlocked.Increment(ref _unsentSignals) == 1;
        if (isNews && !connection.IsDisposed)
        {
            connection.Errors.Report($"The signal {signal.Interface}.{signal.Name} was not sent.", error);
        }
    }

    private void ReportEndOfLosses()
    {
        if (_unsentSignals > 0 && !connection.Link.Sender.IsCongested && Interlocked.Exchange(ref _unsentSignals, 0) is > 1 and var count)
        {
            connection.Errors.Report(
                $"{count} signals in all were not sent.",
                new DBusException(DBusErrors.LimitsExceeded, "The other end took no messages for a while.")
            );
        }
    }

    private void HoldBack()
    {
        if (!_isBackedUp)
        {
            _isBackedUp = true;
            connection.Errors.Report(
                "Property changes are being held back, and only the latest values will be sent.",
                connection.Link.Sender.Full()
            );
        }

        SetTimer();
    }

    private void SetTimer()
    {
        if (_hasPending && !_isTimerSet)
        {
            _isTimerSet = true;
            Clock.Real.SetTimer(ref _timer, static outbox => ((Outbox)outbox!).OnTimer(), this, MaxDelayMilliseconds);
        }
    }

    private void OnTimer()
    {
        using (Gate.Enter())
        {
            _isTimerSet = false;
            TryFlush();
        }
    }
}
