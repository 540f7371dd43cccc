namespace DBusGen.Testing.Memory;

/// <summary>
/// The work behind a <see cref="MessageTap"/>. It acts on a message at the last step, when the bus has done its own bookkeeping. So a call
/// that is held or dropped is pending, as with a service that does not answer.
/// </summary>
internal sealed class Tap(BusSetup setup, TapAction action, Func<DBusMessage, bool>? filter, DBusConnection? onlyRecipient)
{
    private readonly List<DBusMessage> _messages = [];
    private readonly Queue<Held> _held = new();
    private TaskCompletionSource? _changed;
    private Alarm? _alarm;
    private Exception? _failure;
    private int _given;

    /// <summary>The message that was last offered, and whether it was chosen. A broadcast is offered for each recipient in a row.</summary>
    private (Envelope? Envelope, bool IsChosen) _last;
    private bool _hasEnded;

    /// <summary>How long a message is held. By default, that is until it is released.</summary>
    public TimeSpan HoldTime { get; init; } = Timeout.InfiniteTimeSpan;

    /// <summary>A plain record also has the messages that reach nobody.</summary>
    private bool RecordsOnArrival => action == TapAction.Pass && onlyRecipient is null;

    /// <summary>Takes a message through each tap, oldest first, and then delivers it.</summary>
    /// <param name="taps">The taps that it has yet to pass.</param>
    /// <param name="envelope">The message.</param>
    /// <param name="recipient">Null for the bus itself.</param>
    /// <param name="deliver">Runs now, later or never.</param>
    public static void Intercept(ArraySegment<Tap> taps, Envelope envelope, Peer? recipient, Action deliver)
    {
        if (taps.Count == 0)
        {
            deliver();
        }
        else
        {
            taps[0].Handle(envelope, recipient, () => Intercept(taps[1..], envelope, recipient, deliver));
        }
    }

    public void OnArrival(Envelope envelope)
    {
        if (RecordsOnArrival)
        {
            Catch(envelope);
        }
    }

    public List<DBusMessage> CopyMessages()
    {
        lock (setup.Gate)
        {
            return _failure is null ? [.. _messages] : throw _failure;
        }
    }

    public async Task<DBusMessage> NextAsync(CancellationToken cancellationToken)
    {
        while (true)
        {
            Task changed;
            lock (setup.Gate)
            {
                if (_failure is not null)
                {
                    throw _failure;
                }

                if (_given < _messages.Count)
                {
                    _given++;
                    return _messages[_given - 1];
                }

                ObjectDisposedException.ThrowIf(_hasEnded, typeof(MessageTap));
                _changed ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
                changed = _changed.Task;
            }

            await changed.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    public void Release()
    {
        lock (setup.Gate)
        {
            ReleaseUntil(Clock.Never);
        }
    }

    public void End()
    {
        lock (setup.Gate)
        {
            _hasEnded = true;
            setup.Taps = Array.FindAll(setup.Taps, tap => tap != this);
            ReleaseUntil(Clock.Never);
            _messages.FindAll(static message => message.Handles.Count > 0).ForEach(static message => message.Dispose());
            WakeReaders();
        }
    }

    /// <summary>Records a message, once, if the filter chooses it.</summary>
    private bool Catch(Envelope envelope)
    {
        if (_last.Envelope == envelope)
        {
            return _last.IsChosen;
        }

        _last = (envelope, Chooses(envelope.Message));
        if (_last.IsChosen)
        {
            _messages.Add(envelope.CopyMessage());
            WakeReaders();
        }

        return _last.IsChosen;
    }

    private bool Chooses(DBusMessage message)
    {
        try
        {
            return filter?.Invoke(message) != false;
        }
        catch (Exception error)
        {
            Fail(message, error);
            return false;
        }
    }

    private void Handle(Envelope envelope, Peer? recipient, Action passOn)
    {
        // A monitor shows what reached the bus, so only a tap that names it keeps anything from it.
        bool applies = onlyRecipient is null ? recipient is not { IsMonitor: true } : recipient?.Is(onlyRecipient) == true;
        if (_hasEnded || RecordsOnArrival || !applies || !Catch(envelope) || action == TapAction.Pass)
        {
            passOn();
        }
        else if (action == TapAction.Hold)
        {
            envelope.Retain();
            recipient?.HeldBytes += envelope.Bytes.Length;
            _held.Enqueue(new Held(envelope, recipient, passOn, setup.Clock.After(HoldTime)));
            SetAlarm();
        }
    }

    private void ReleaseUntil(long time)
    {
        // Only those that are here now: the bus's answer to one of them may be held in its turn.
        for (int left = _held.Count; left > 0 && _held.Peek().DueAt <= time; left--)
        {
            Held held = _held.Dequeue();
            held.Recipient?.HeldBytes -= held.Envelope.Bytes.Length;
            held.PassOn();
            held.Envelope.Release();
        }

        _alarm?.Stop();
        SetAlarm();
    }

    private void SetAlarm()
    {
        if (_held.TryPeek(out Held? first))
        {
            _alarm ??= new Alarm(setup.Clock, OnAlarm);
            _alarm.RingBy(first.DueAt);
        }
    }

    private void OnAlarm()
    {
        lock (setup.Gate)
        {
            ReleaseUntil(setup.Clock.Now);
        }
    }

    private void Fail(DBusMessage message, Exception error)
    {
        if (_failure is null)
        {
            _failure = new InvalidOperationException($"A tap's filter threw at: {message}", error);

            // A test that only drops or delays may never look at its tap.
            Console.Error.WriteLine($"DBusGen: {_failure}");
            WakeReaders();
        }
    }

    private void WakeReaders()
    {
        _changed?.SetResult();
        _changed = null;
    }

    private sealed record Held(Envelope Envelope, Peer? Recipient, Action PassOn, long DueAt);
}
