namespace DBusGen;

/// <summary>
/// What a <see cref="PropertyAnnouncer"/> knows of a property for as long as it is being announced or set. Its lock guards changes.
/// </summary>
internal sealed class PropertySlot
{
    [ThreadStatic]
    private static PropertySlot? _spare;

    private long _valuesSent;
    private volatile int _sets;

    public int Index { get; private set; }

    public PropertySlot? Next { get; private set; }

    /// <summary>Announcements are numbered before they read the value. This is the number of the last one that was made.</summary>
    public long Ticket { get; set; }

    /// <summary>Counts the announcements, replies and listings that had the property.</summary>
    public long ValuesSent => Volatile.Read(ref _valuesSent);

    /// <summary>How many announcements are reading the value.</summary>
    public int Readers { get; set; }

    /// <summary>The value in the last of those messages, kept only while there are readers.</summary>
    public EncodedProperty LastSent { get; set; }

    /// <summary>How many remote Sets are under way.</summary>
    public int Sets
    {
        get => _sets;
        set => _sets = value;
    }

    /// <summary>The value at the last announcement, kept only while a Set is under way.</summary>
    public EncodedProperty Announced { get; set; }

    /// <summary>Gives a slot at the head of a chain.</summary>
    public static PropertySlot Rent(int index, PropertySlot? next)
    {
        PropertySlot slot = _spare ?? new PropertySlot();
        _spare = null;
        slot.Index = index;
        slot.Next = next;
        slot.Ticket = 0;
        return slot;
    }

    public void NoteSent(EncodedProperty value)
    {
        Volatile.Write(ref _valuesSent, _valuesSent + 1);
        LastSent = Readers > 0 ? value : default;
    }

    /// <summary>Ends the slot's use, and returns what is left of its chain.</summary>
    public PropertySlot? RemoveFrom(PropertySlot first)
    {
        PropertySlot? rest = first == this ? Next : first;
        for (PropertySlot? other = rest; other is not null; other = other.Next)
        {
            other.Next = other.Next == this ? Next : other.Next;
        }

        Next = null;
        _spare = this;
        return rest;
    }
}
