namespace DBusGen;

/// <summary>The calls that wait for a slot. It keeps the order within each line, and serves the lines in rotation.</summary>
internal sealed class WaitingLines(SlotBudget budget, int maxQueuedBytes)
{
    // Each line may always hold this part of the bytes, so that one whose service hangs cannot crowd out the others.
    private const int OwnShareDivisor = 32;

    private readonly Dictionary<long, LinkedListNode<WaitingCall>> _byKey = [];

    /// <summary>The lines that have calls, beginning with the one that was served longest ago.</summary>
    public LinkedList<CallLine> Lines { get; } = new();

    public long Weight { get; private set; }

    public bool HasRoomIn(CallLine line) => Weight < maxQueuedBytes || line.Weight < maxQueuedBytes / OwnShareDivisor;

    public void Add(WaitingCall call)
    {
        CallLine line = call.Line;
        if (line.Calls.Count == 0)
        {
            line.HasMoved = true;
            Lines.AddLast(line.Place);
        }

        LinkedListNode<WaitingCall> node = line.Calls.AddLast(call);
        if (call.NeedsSlot)
        {
            _byKey.Add(call.Key, node);
        }

        line.StandsStill = false;
        line.Weight += call.Weight;
        Weight += call.Weight;
    }

    /// <summary>Finds the next line whose first call may take a slot.</summary>
    public CallLine? FindLineWithRoom()
    {
        // Only a line that holds slots can be passed over, so this search is short.
        for (LinkedListNode<CallLine>? place = Lines.First; place is not null && budget.FreeCount > 0; place = place.Next)
        {
            if (budget.HasRoomFor(place.Value))
            {
                return place.Value;
            }
        }

        return null;
    }

    public void RemoveFirst(CallLine line)
    {
        line.HasMoved = true;
        Lines.Remove(line.Place);
        Lines.AddLast(line.Place);
        Remove(line.Calls.First!);
    }

    /// <summary>Removes a call wherever it stands, and gives its line. Null if no call waits under that key.</summary>
    public CallLine? Remove(long key)
    {
        if (!_byKey.TryGetValue(key, out LinkedListNode<WaitingCall>? node))
        {
            return null;
        }

        if (node.Previous?.Value is { } before && node.Value.Waiters is { } waiters)
        {
            before.Waiters ??= [];
            before.Waiters.AddRange(waiters);
            node.Value.Waiters = null;
        }

        Remove(node);
        return node.Value.Line;
    }

    /// <summary>Completes once the calls that are in the line now have left it.</summary>
    public static Task WhenSent(CallLine? line)
    {
        if (line?.Calls.Last?.Value is not { } last)
        {
            return Task.CompletedTask;
        }

        last.Waiters ??= [new(TaskCreationOptions.RunContinuationsAsynchronously)];
        return last.Waiters[0].Task;
    }

    private void Remove(LinkedListNode<WaitingCall> node)
    {
        WaitingCall call = node.Value;
        CallLine line = call.Line;
        line.Calls.Remove(node);
        line.StandsStill = false;
        line.LentSlots = Math.Max(0, line.LentSlots - 1);
        line.Weight -= call.Weight;
        Weight -= call.Weight;
        _byKey.Remove(call.Key);
        if (line.Calls.Count == 0)
        {
            Lines.Remove(line.Place);
        }

        call.Dispose();
    }
}
