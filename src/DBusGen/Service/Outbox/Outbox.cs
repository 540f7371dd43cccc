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
    private readonly List<PropertyListing> _listings = [];
    private long _pendingRun;
    private long _lastRun;
    private ITimer? _timer;
    private bool _isTimerSet;
    private bool _isBackedUp;

    // Stays true until the changes are in the send queue, so that a sender who skips the lock cannot overtake them.
    private volatile bool _hasPending;

    /// <summary>A stub's announcer may be locked outside this, and the object tree and the send queue inside it.</summary>
    public RankedLock Gate { get; } = new(LockRank.Outbox);

    public static OutgoingMessage BeginSignal(SignalDescriptor signal, byte[] objectFields) =>
        OutgoingMessage.Begin(DBusMessageType.Signal, DBusMessageFlags.NoReplyExpected, objectFields, signal.Fields);

    /// <summary>Marks this thread as running a handler, whose changes to any object are gathered.</summary>
    public HandlerRun.Scope EnterHandler() => HandlerRun.Enter(this, Interlocked.Increment(ref _lastRun));

    /// <summary>Takes a property's new value. Call <see cref="Release"/> once all of one announcement's values are here.</summary>
    public void Record(Registration registration, int index, EncodedProperty value)
    {
        long run = HandlerRun.Find(this);

        long stretch = run == HandlerRun.None ? HandlerRun.None : HandlerRun.FindStretch();
        bool emitsEveryValue = registration.Stub.Contract.Properties[index].EmitsEveryValue;
        using (Gate.Enter())
        {
            foreach (PropertyListing listing in _listings)
            {
                listing.Supersede(registration, index, value);
            }

            if (!registration.Export.IsOpen)
            {
                return;
            }

            PendingChanges changes = registration.PendingChanges;
            if (run != _pendingRun || !changes.CanTake(index, stretch))
            {
                TryFlush();
            }

            if (changes.IsEmpty)
            {
                _pending.Add(changes);
            }

            changes.Set(index, value, stretch);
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
            _isBackedUp = false;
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
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.Disconnected)
        {
            ReportUnsent(signal, error);
        }
    }

    public void ReportUnsent(SignalDescriptor signal, DBusException error)
    {
        // Without reconnection, the loss shows in the connection's Closed, and the export ends. A report for each signal would add nothing.
        if (!connection.IsDisposed && (connection.Options.Reconnect is not null || error.ErrorName != DBusErrors.Disconnected))
        {
            connection.Errors.Report($"The signal {signal.Interface}.{signal.Name} was not sent.", error);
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
