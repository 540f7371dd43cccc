namespace DBusGen;

/// <summary>Settings of a peer-to-peer server.</summary>
public sealed record DBusServerOptions
{
    /// <summary>The mechanisms to offer. The default leaves out <see cref="DBusAuthMechanisms.Anonymous"/>.</summary>
    public DBusAuthMechanisms AuthMechanisms { get; init; } = DBusAuthMechanisms.External | DBusAuthMechanisms.CookieSha1;

    /// <summary>
    /// Decides on each peer once its identity is proven; it may run on several threads at once.
    /// The default admits only this process's user, and anonymous peers if that mechanism is offered.
    /// </summary>
    public Func<DBusCredentials, bool>? Admit { get; init; }

    /// <summary>How long a peer may take to authenticate. The default is 10 seconds.</summary>
    public TimeSpan AuthTimeout
    {
        get;
        init => field = OptionRange.Timeout(value);
    } = TimeSpan.FromSeconds(10);

    /// <summary>
    /// How many peers may be authenticating or waiting to be accepted; others wait in the kernel's queue. The default is 64.
    /// </summary>
    public int MaxPendingConnections
    {
        get;
        init => field = OptionRange.Between(value, 1, int.MaxValue);
    } = 64;

    /// <summary>
    /// The settings of accepted connections. Export objects in its <see cref="DBusConnectionOptions.Setup"/>, so that no early call misses
    /// them.
    /// </summary>
    public DBusConnectionOptions Connection
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Connection));
    } = DBusConnectionOptions.Default;
}
