namespace DBusGen;

/// <summary>What a mirror knows of one property. The default knows nothing.</summary>
/// <param name="Value">The newest value.</param>
/// <param name="AskedAt">When the value was asked for, or when the signal that brought it arrived. Zero if there is no value.</param>
/// <param name="ReceivedAt">When the value arrived.</param>
/// <param name="InvalidatedAt">When the service last said that the property changed, but not to what.</param>
internal readonly record struct KnownValue(PropertyValue Value, long AskedAt, long ReceivedAt, long InvalidatedAt)
{
    public bool IsCurrent => AskedAt > InvalidatedAt;
}
