namespace DBusGen;

/// <summary>The order of the bytes in a message's numbers.</summary>
public enum DBusByteOrder
{
    /// <summary>Least significant byte first.</summary>
    LittleEndian,

    /// <summary>Most significant byte first.</summary>
    BigEndian,
}
