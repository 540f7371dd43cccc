namespace DBusGen;

/// <summary>How a subscription queues and delivers.</summary>
public sealed record DBusSubscriptionOptions
{
    /// <summary>Where callbacks run, still one at a time and in order. Streams resume wherever their reader awaits.</summary>
    public SynchronizationContext? SynchronizationContext { get; init; }

    /// <summary>How many items may wait for the subscriber. The default is 65,536.</summary>
    public int Capacity
    {
        get;
        init => field = OptionRange.Between(value, 1, int.MaxValue);
    } = 65_536;

    /// <summary>What happens when that many are waiting. The default ends the subscription with an error.</summary>
    public DBusOverflow Overflow { get; init; }

    /// <summary>
    /// Makes a property's watch begin with its present value, in order with its changes. If the object lacks the property for now, the
    /// watch starts empty. Signals have no such value. A <c>DBusStateWatch</c> always begins with the present state: this makes its start
    /// wait for that, and throw if it cannot be had.
    /// </summary>
    public bool StartWithCurrentValue { get; init; }

    /// <summary>
    /// Makes a watch of properties leave out a value that equals the one before it, as systemd sends them. Signals are not affected.
    /// </summary>
    public bool SkipUnchangedValues { get; init; }

    /// <summary>
    /// Takes a proxy's signal from every program on the bus, and not only from the proxy's service. Anyone can then send it, so check
    /// <see cref="DBusSignalEvent{T}.Sender"/> where that matters.
    /// </summary>
    public bool AnySender { get; init; }

    /// <summary>
    /// Ends a subscription or watch when its service leaves or is replaced. What had arrived is delivered, and then it fails with
    /// <see cref="DBusErrors.NameHasNoOwner"/>. A service that has yet to start is waited for.
    /// </summary>
    public bool EndWhenServiceLeaves { get; init; }

    /// <summary>Starts an async callback only when the previous one has finished, and not when it first awaits.</summary>
    public bool AwaitCallbacks { get; init; }

    internal static DBusSubscriptionOptions Default { get; } = new();
}
