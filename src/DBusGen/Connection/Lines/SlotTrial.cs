namespace DBusGen;

/// <summary>
/// Finds out how many slots the bus has, which it does not tell, when a line stands still. No call of the program's is put at risk: the
/// connection pings itself several times, and sends the replies right behind the pings. The bus counts a ping until it reads the reply, so
/// each one that arrives proves a slot, and a refusal shows the limit.
/// </summary>
/// <remarks>
/// A trial has two rounds. The first asks which services are running, since the bus does not yet count calls to one that is starting. It
/// also shows whether the lines move by themselves. The second sends the pings. Each ends with a question to the bus, which answers in
/// order.
/// </remarks>
internal sealed class SlotTrial(SlotBudget budget, WaitingLines waiting, IBusProbe bus)
{
    // How far past the known limit a trial goes. dbus-daemon logs each refusal, so the first trial goes only one past the usual limit.
    private const int Step = 128;

    // A limit that was found is tested again this rarely. It can change, as when replies were lost.
    private const int MillisecondsAfterLimit = 60_000;

    // The longest wait for a round's answers, and the shortest between trials that the bus's refusals bring on.
    private const int RoundMilliseconds = 1000;

    private Round? _round;
    private bool _mayPingItself;
    private int? _assumedLimit;
    private int _failures;
    private ulong _lastPing;
    private long _nextAt;
    private long _earliestRepeatAt;

    /// <summary>When <see cref="Advance"/> has something to do, as long as calls wait.</summary>
    public long DueAt => _round?.Deadline ?? _nextAt;

    /// <summary>Takes a limit on trust, for a bus that cannot be tried.</summary>
    public void Assume(int limit)
    {
        _assumedLimit = limit;
        SetLimit(limit, isLimited: true, "assumed");
        _nextAt = Clock.Never;
    }

    /// <summary>Call it while calls wait.</summary>
    public void Advance(long now)
    {
        if (now < DueAt)
        {
            return;
        }

        if (_round is not null)
        {
            // No answer says nothing about the limit.
            EndRound();
            Postpone(now);
        }
        else if (_assumedLimit is { } limit)
        {
            _earliestRepeatAt = now + RoundMilliseconds;
            Assume(limit);
        }
        else
        {
            BeginFirstRound(now);
        }
    }

    /// <summary>What is known of the limit has proved wrong, or may be.</summary>
    public void Hasten() => _nextAt = Math.Min(_nextAt, _earliestRepeatAt);

    /// <summary>A wait that was due to a service that is starting does not apply to another.</summary>
    public void OnNewLine()
    {
        if (!budget.IsLimited)
        {
            Hasten();
        }
    }

    public void OnSlotFreed(CallLine line)
    {
        if (_round is { } round && round.CountedLines.Contains(line))
        {
            round.CountedSlots--;
        }
    }

    /// <summary>
    /// Call it when the bus has dropped messages, or slots are given up for that reason. A round under way may then lack its answers, or have
    /// counted slots that were free all along. The next one need not wait, since it takes a full queue to cause this.
    /// </summary>
    public void StartOver()
    {
        if (_round is not null)
        {
            EndRound();
        }

        _nextAt = 0;
    }

    /// <summary>Returns whether the call is one of the trial's pings, which has its reply already.</summary>
    public bool TryTakePing(ObjectPath path, uint serialOnBus)
    {
        if (_round is not { } round || !round.Serials.Remove(path, out uint serial) || !round.Pings.Remove(serial))
        {
            return false;
        }

        _mayPingItself = true;
        round.Arrived.Add(serial, serialOnBus);
        round.CountedSlots++;
        round.ProvenSlots = Math.Max(round.ProvenSlots, round.CountedSlots);
        return true;
    }

    /// <summary>Returns whether the reply belongs to the trial.</summary>
    public bool TryTakeReply(uint replySerial, ReplyKind kind, long now)
    {
        if (_round is not { } round)
        {
            return false;
        }

        if (round.Names.Remove(replySerial, out string? name))
        {
            budget.FindLine(name)?.IsRunning = kind != ReplyKind.BusSaysNo;
            round.AnsweredNames.Add(name);
        }
        else if (round.Pings.Remove(replySerial))
        {
            OnPingRefused(round, kind);
        }
        else if (replySerial == round.LastQuestion)
        {
            EndRound();
            Conclude(round, now);
        }
        else
        {
            return round.Arrived.Remove(replySerial);
        }

        return true;
    }

    private void BeginFirstRound(long now)
    {
        var round = new Round(now + RoundMilliseconds, isFirst: true);
        foreach (CallLine line in budget.Lines)
        {
            line.HasMoved = false;

            // Even a service that has answered may have left since.
            if (line.Slots > 0 && !StandardNames.IsFixed(line.Destination))
            {
                round.Names[bus.AskWhetherOwned(line.Destination)] = line.Destination;
            }
        }

        // A policy that forbids the pings logs each, so one goes ahead alone.
        Send(round, pings: _mayPingItself ? 0 : 1);
    }

    private void BeginSecondRound(Round first, long now)
    {
        var round = new Round(now + RoundMilliseconds, isFirst: false);
        foreach (CallLine line in budget.Lines)
        {
            if (line.IsRunning)
            {
                round.CountedLines.Add(line);
                round.CountedSlots += line.Slots;
            }
            else if (!first.AnsweredNames.Contains(line.Destination))
            {
                round.UncertainSlots += line.Slots;
            }
        }

        bool expectsMore = budget.Limit > SlotBudget.UsualLimit && !budget.IsLimited;
        int target = budget.IsLimited ? budget.Limit + 1 : Math.Max(budget.Limit, SlotBudget.UsualLimit) + (expectsMore ? Step : 1);
        int pings = Math.Max(1, target - round.CountedSlots);
        Decisions.Log.Trial(budget.Count, pings);
        Send(round, pings);
    }

    private void Send(Round round, int pings)
    {
        _round = round;
        for (int i = 0; i < pings; i++)
        {
            _lastPing++;
            var path = ObjectPath.FromValid($"/DBusGen/SlotTrial/{_lastPing}");
            uint serial = bus.PingItself(path);
            round.Serials.Add(path, serial);
            round.Pings.Add(serial);
        }

        foreach (uint ping in round.Pings)
        {
            bus.AnswerOwnPing(ping);
        }

        round.LastQuestion = bus.AskWhetherOwned(StandardNames.Bus);
    }

    private void OnPingRefused(Round round, ReplyKind kind)
    {
        if (kind == ReplyKind.OverLimit)
        {
            _mayPingItself = true;
            round.FoundLimit ??= round.CountedSlots;
        }
        else
        {
            // The policy of a system bus forbids the pings. Of the two buses, only dbus-daemon has a limit for each connection.
            _assumedLimit = kind == ReplyKind.BrokersError ? int.MaxValue : SlotBudget.UsualLimit;
        }
    }

    /// <summary>A sandbox's proxy drops a reply that comes before its call, so a ping that still lacks one gets another.</summary>
    private void EndRound()
    {
        foreach (uint ping in _round!.Arrived.Values)
        {
            bus.AnswerOwnPing(ping);
        }

        _round = null;
    }

    private void Conclude(Round round, long now)
    {
        if (_assumedLimit is { } assumed)
        {
            Assume(assumed);
        }
        else if (round.IsFirst)
        {
            ConcludeFirst(round, now);
        }
        else if (round.FoundLimit is { } limit)
        {
            // The bus may have counted the uncertain slots too, so the limit moves only as far as it must.
            SetLimit(Math.Max(1, Math.Clamp(budget.Limit, limit, limit + round.UncertainSlots)), isLimited: true, "found");
            _failures = 0;
            _nextAt = now + MillisecondsAfterLimit;
            _earliestRepeatAt = now + RoundMilliseconds;
        }
        else if (round.ProvenSlots > budget.Limit)
        {
            SetLimit(round.ProvenSlots, isLimited: false, "raised");
            _failures = 0;
        }
        else
        {
            Postpone(now);
        }
    }

    private void ConcludeFirst(Round round, long now)
    {
        bool isMoving = false;

        // A limit that was lowered on suspicion is tried even if the lines move.
        bool needsSlots = !budget.IsLimited && budget.Limit < SlotBudget.UsualLimit;
        foreach (CallLine line in waiting.Lines)
        {
            isMoving |= line.HasMoved;
            needsSlots |= !line.HasMoved && (line.IsRunning || line.Slots == 0);
        }

        if (needsSlots && !(budget.IsLimited && HasStartingService()))
        {
            BeginSecondRound(round, now);
        }
        else if (waiting.Lines.Count > 0 && (!isMoving || budget.IsLimited))
        {
            Postpone(now);
        }
    }

    /// <summary>Were it to finish starting while the pings fill the bus, its calls would be refused.</summary>
    private bool HasStartingService()
    {
        foreach (CallLine line in budget.Lines)
        {
            if (line.Slots > 0 && !line.IsRunning)
            {
                return true;
            }
        }

        return false;
    }

    private void Postpone(long now)
    {
        _failures++;
        _nextAt = now + (long)Backoff.After(_failures).TotalMilliseconds;
    }

    private void SetLimit(int limit, bool isLimited, string reason)
    {
        Decisions.Log.CallLimit(reason, limit);
        budget.Limit = limit;
        budget.IsLimited = isLimited;
        foreach (CallLine line in budget.Lines)
        {
            line.MaxSlots = int.MaxValue;
        }
    }

    private sealed class Round(long deadline, bool isFirst)
    {
        public long Deadline => deadline;

        public bool IsFirst => isFirst;

        /// <summary>The names that were asked about, by the serial of the question.</summary>
        public Dictionary<long, string> Names { get; } = [];

        public HashSet<string> AnsweredNames { get; } = [];

        /// <summary>The slots of lines that have opened since the first round, whose services may be running or starting.</summary>
        public int UncertainSlots { get; set; }

        /// <summary>The pings that have neither arrived nor been refused.</summary>
        public HashSet<uint> Pings { get; } = [];

        /// <summary>A ping is known by its path when it arrives, since a sandbox's proxy numbers messages anew.</summary>
        public Dictionary<ObjectPath, uint> Serials { get; } = [];

        /// <summary>The pings that have arrived and whose replies have not, each with the serial that it arrived with.</summary>
        public Dictionary<uint, uint> Arrived { get; } = [];

        public uint LastQuestion { get; set; }

        /// <summary>How many of our calls the bus counted when it sent the message that is being read.</summary>
        public int CountedSlots { get; set; }

        /// <summary>The lines whose slots are among those.</summary>
        public HashSet<CallLine> CountedLines { get; } = [];

        public int ProvenSlots { get; set; }

        public int? FoundLimit { get; set; }
    }
}
