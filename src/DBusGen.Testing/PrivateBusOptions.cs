namespace DBusGen.Testing;

/// <summary>Settings of a <see cref="PrivateBus"/>.</summary>
public sealed record PrivateBusOptions
{
    /// <summary>
    /// The address to listen on, such as <c>tcp:host=127.0.0.1,port=0</c>. The default is a socket in the bus's own folder.
    /// </summary>
    public string? ListenAddress { get; init; }

    /// <summary>
    /// Gives the bus the limits of a system bus, such as 128 pending calls and 512 match rules for each connection. Otherwise it has the
    /// far higher ones of a session bus.
    /// </summary>
    public bool SystemBusLimits { get; init; }

    /// <summary>Elements to add at the end of the daemon's <c>busconfig</c>, such as policies and limits.</summary>
    public string? ExtraConfiguration { get; init; }

    /// <summary>A folder of <c>.service</c> files for activation. The machine's own services are never available.</summary>
    public string? ServiceDirectory { get; init; }

    /// <summary>Variables to set for the daemon and the services it activates.</summary>
    public IReadOnlyDictionary<string, string>? Environment { get; init; }

    /// <summary>The daemon's program. The default is <c>dbus-daemon</c> from the <c>PATH</c>.</summary>
    public string DaemonPath { get; init; } = "dbus-daemon";
}
