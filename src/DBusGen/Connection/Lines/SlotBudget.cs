namespace DBusGen;

/// <summary>
/// Counts the calls for which the bus awaits a reply on our behalf, and says who may have one more. The bus keeps a call's slot until the
/// service answers or leaves, whether or not the caller still waits.
/// </summary>
/// <param name="expectedLimit">Sizes the reserve. A limit that is found later does not, since it is low just when slots are stuck.</param>
internal sealed class SlotBudget(int expectedLimit)
{
    /// <summary>What dbus-daemon allows unless it is configured otherwise, as on the system bus.</summary>
    public const int UsualLimit = 128;

    // With this reserve, it takes eight services that hang to use up all the slots.
    private const int MaxReserve = 12;

    // A table that grew past this in a burst gives its memory back.
    private const int KeptCapacity = 4096;

    // Enough for a program that talks to several services at once.
    private const int MaxSpareLines = 16;

    private readonly Dictionary<long, Slot> _slots = [];
    private readonly Dictionary<string, CallLine> _lines = [];
    private readonly Stack<CallLine> _spareLines = new();

    /// <summary>How many slots are safe to use.</summary>
    public int Limit { get; set; } = UsualLimit;

    /// <summary>Whether the bus is known to have no more than <see cref="Limit"/>.</summary>
    public bool IsLimited { get; set; }

    /// <summary>The last slots, which go only to destinations that hold few.</summary>
    public int Reserve { get; } = Math.Min(MaxReserve, expectedLimit / 10);

    public int Count => _slots.Count;

    public int FreeCount => Limit - Count;

    public int AbandonedCount { get; private set; }

    /// <summary>The destinations that have slots or waiting calls.</summary>
    public Dictionary<string, CallLine>.ValueCollection Lines => _lines.Values;

    public CallLine? FindLine(string destination) => _lines.GetValueOrDefault(destination);

    /// <summary>Gives a destination's line. Call <see cref="CloseIfIdle"/> afterwards.</summary>
    public CallLine OpenLine(string destination)
    {
        if (!_lines.TryGetValue(destination, out CallLine? line))
        {
            line = _spareLines.Count > 0 ? _spareLines.Pop() : new CallLine();
            line.Reset(destination);
            _lines.Add(destination, line);
        }

        return line;
    }

    public void CloseIfIdle(CallLine line)
    {
        if (line.IsIdle && _lines.Remove(line.Destination) && _spareLines.Count < MaxSpareLines)
        {
            _spareLines.Push(line);
        }
    }

    public bool HasRoomFor(CallLine line) => line.Slots < line.MaxSlots && HasRoom(line.LentSlots > 0 ? 0 : line.Slots, FreeCount);

    /// <summary>Whether the line would have no room even if every call that is still awaited were answered.</summary>
    public bool IsClogged(CallLine line) => IsLimited && !HasRoom(line.AbandonedSlots, Limit - AbandonedCount);

    public void Take(uint serial, CallLine line)
    {
        if (_slots.TryAdd(serial, new Slot(line, IsAbandoned: false)))
        {
            line.Slots++;
        }
    }

    /// <summary>Gives the slot's line, or null if there is no such slot.</summary>
    public CallLine? Abandon(long serial)
    {
        if (!_slots.TryGetValue(serial, out Slot slot) || slot.IsAbandoned)
        {
            return null;
        }

        _slots[serial] = slot with { IsAbandoned = true };
        slot.Line.AbandonedSlots++;
        AbandonedCount++;
        return slot.Line;
    }

    /// <summary>Counts a line's slots for another destination from now on.</summary>
    public void MoveSlots(CallLine line, string destination)
    {
        CallLine heir = OpenLine(destination);
        foreach ((long serial, Slot slot) in (KeyValuePair<long, Slot>[])[.. _slots])
        {
            if (slot.Line == line)
            {
                _slots[serial] = slot with { Line = heir };
            }
        }

        heir.Slots += line.Slots;
        heir.AbandonedSlots += line.AbandonedSlots;
        line.Slots = 0;
        line.AbandonedSlots = 0;
        CloseIfIdle(heir);
        CloseIfIdle(line);
    }

    /// <summary>Gives the line whose slot it was, or null if there was none. Call <see cref="CloseIfIdle"/> afterwards.</summary>
    public CallLine? Free(uint serial)
    {
        if (!_slots.Remove(serial, out Slot slot))
        {
            return null;
        }

        slot.Line.Slots--;
        slot.Line.AbandonedSlots -= slot.IsAbandoned ? 1 : 0;
        AbandonedCount -= slot.IsAbandoned ? 1 : 0;
        if (_slots.Count == 0 && _slots.Capacity > KeptCapacity)
        {
            _slots.TrimExcess();
        }

        return slot.Line;
    }

    public bool Holds(uint serial) => _slots.ContainsKey(serial);

    /// <summary>The serials of the calls that hold slots, by their destination.</summary>
    public Dictionary<string, List<uint>> ListSlots()
    {
        Dictionary<string, List<uint>> byDestination = [];
        foreach ((long serial, Slot slot) in _slots)
        {
            byDestination.TryAdd(slot.Line.Destination, []);
            byDestination[slot.Line.Destination].Add((uint)serial);
        }

        return byDestination;
    }

    public string Describe()
    {
        CallLine? largest = null;
        foreach (CallLine line in Lines)
        {
            largest = line.Slots > (largest?.Slots ?? 0) ? line : largest;
        }

        string holder = largest is null ? "" : $", {largest.Slots} of them to {largest.Destination}";
        return $"The bus has {Count} of our calls pending{holder}. It is not known to allow more than {Limit}, and the last few are kept for other services.";
    }

    /// <summary>Within the reserve, a destination gets about a quarter of what the others have left, so each leaves some for the next.</summary>
    private bool HasRoom(int held, int free) => free > Reserve || 3 * held < free;

    private readonly record struct Slot(CallLine Line, bool IsAbandoned);
}
