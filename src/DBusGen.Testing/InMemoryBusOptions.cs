namespace DBusGen.Testing;

/// <summary>Settings of an <see cref="InMemoryBus"/>.</summary>
public sealed record InMemoryBusOptions
{
    /// <summary>
    /// Gives the bus the limits of a system bus, such as 128 pending calls and 512 match rules for each connection. Otherwise it has the
    /// far higher ones of a session bus.
    /// </summary>
    public bool SystemBusLimits { get; init; }

    /// <summary>
    /// The clock of the bus's delays and of its wait for an activated service. Connections that the bus opens get it too, unless their
    /// options name one.
    /// </summary>
    public TimeProvider TimeProvider
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(TimeProvider));
    } = TimeProvider.System;
}
