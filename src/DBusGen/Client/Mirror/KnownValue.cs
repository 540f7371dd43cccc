namespace DBusGen;

/// <summary>What a mirror knows of one property. The default knows nothing.</summary>
internal struct KnownValue
{
    public PropertyValue Value;

    /// <summary>When the value was asked for, or when the signal that brought it arrived. Zero if there is no value.</summary>
    public long AskedAt;
    public long ReceivedAt;
    public long InvalidatedAt;

    public readonly bool IsCurrent => AskedAt > InvalidatedAt;
}
