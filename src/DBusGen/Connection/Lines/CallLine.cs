namespace DBusGen;

/// <summary>One destination: its calls that wait for a slot, in order, and how many slots it holds.</summary>
internal sealed class CallLine
{
    public CallLine() => Place = new(this);

    public string Destination { get; private set; } = "";

    /// <summary>The unique name that holds its slots, if that has been asked.</summary>
    public string? Owner { get; set; }

    public LinkedList<WaitingCall> Calls { get; } = new();

    /// <summary>Its place among the lines that have calls waiting.</summary>
    public LinkedListNode<CallLine> Place { get; }

    public long Weight { get; set; }

    public int Slots { get; set; }

    /// <summary>Those of its slots whose calls nobody waits for any more.</summary>
    public int AbandonedSlots { get; set; }

    /// <summary>The most slots that it may hold, since the bus refused it one more.</summary>
    public int MaxSlots { get; set; }

    /// <summary>Whether the bus is known to count its slots. It does not while the service is still starting.</summary>
    public bool IsRunning { get; set; }

    /// <summary>Whether a waiting call has left since the last trial began.</summary>
    public bool HasMoved { get; set; }

    /// <summary>Whether abandoned calls alone kept it waiting, the last time that was looked at.</summary>
    public bool WasClogged { get; set; }

    /// <summary>Whether no call has joined or left those that wait, since the line was last reviewed.</summary>
    public bool StandsStill { get; set; }

    /// <summary>The serial of the last ping that was to show whether it may use the reserve.</summary>
    public uint LoanPing { get; set; }

    /// <summary>How many of its waiting calls may take a slot of the reserve.</summary>
    public int LentSlots { get; set; }

    public bool IsIdle => Slots == 0 && Calls.Count == 0;

    /// <summary>Idle lines are used again, so that a call allocates nothing.</summary>
    public void Reset(string destination)
    {
        Destination = destination;
        Owner = null;
        MaxSlots = int.MaxValue;
        IsRunning = StandardNames.IsFixed(destination);
        WasClogged = false;
        LoanPing = 0;
    }
}
