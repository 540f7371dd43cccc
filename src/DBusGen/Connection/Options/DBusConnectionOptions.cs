namespace DBusGen;

/// <summary>Settings of a connection. The defaults suit a client or service on a bus.</summary>
public sealed record DBusConnectionOptions
{
    // dbus-daemon's limits where its configuration sets none, as on the system bus. It drops a sender that exceeds them.
    private const int SystemBusMessageSize = 32 << 20;
    private const int SystemBusHandles = 16;

    /// <summary>The other end is a program, not a bus: no <c>Hello</c> is sent, and there are no names or match rules.</summary>
    public bool PeerToPeer { get; init; }

    /// <summary>
    /// Promises that handlers, callbacks and the code after an <c>await</c> of a call never block. They run on the reading thread
    /// with nothing standing by to take over, and a blocking call made there throws.
    /// </summary>
    public bool RunInline { get; init; }

    /// <summary>
    /// Trades CPU time for latency: after each message, the reading thread looks for the next for a tenth of a millisecond before it
    /// sleeps. An idle connection still uses none. It has an effect on Linux sockets, with more than one processor.
    /// </summary>
    public bool LowLatency { get; init; }

    /// <summary>How long a call waits for its reply, unless it has its own timeout. The default is 25 seconds.</summary>
    public TimeSpan CallTimeout
    {
        get;
        init => field = OptionRange.Timeout(value);
    } = TimeSpan.FromSeconds(25);

    /// <summary>How long connecting to and authenticating with one address may take. The default is 25 seconds.</summary>
    public TimeSpan ConnectTimeout
    {
        get;
        init => field = OptionRange.Timeout(value);
    } = TimeSpan.FromSeconds(25);

    /// <summary>
    /// How long the other end may read nothing while a sender waits for room. A peer is then disconnected. On a bus, the send fails and the
    /// connection stays. The default is 25 seconds.
    /// </summary>
    public TimeSpan SendTimeout
    {
        get;
        init => field = OptionRange.Timeout(value);
    } = TimeSpan.FromSeconds(25);

    /// <summary>The mechanisms that a client may try. The default is all.</summary>
    public DBusAuthMechanisms AuthMechanisms { get; init; } =
        DBusAuthMechanisms.External | DBusAuthMechanisms.CookieSha1 | DBusAuthMechanisms.Anonymous;

    /// <summary>The largest message to accept; a larger one closes the connection. The default is the specification's 128 MiB.</summary>
    public int MaxReceiveSize
    {
        get;
        init => field = OptionRange.Between(value, MessageHeader.FixedSize, WireLayout.MaxMessageSize);
    } = WireLayout.MaxMessageSize;

    /// <summary>The largest message to send; a larger one throws. The default is 32 MiB on the system bus, otherwise 128 MiB.</summary>
    public int? MaxSendSize
    {
        get;
        init => field = value is { } size ? OptionRange.Between(size, MessageHeader.FixedSize, WireLayout.MaxMessageSize) : null;
    }

    /// <summary>The most descriptors to send in a message; more throw. The default is 16 on the system bus, otherwise 253.</summary>
    public int? MaxSendHandles
    {
        get;
        init => field = value is { } count ? OptionRange.Between(count, 0, WireLayout.MaxHandles) : null;
    }

    /// <summary>
    /// The bytes that each queue may hold: outgoing messages, incoming calls, and each subscription. The default is 128 MiB.
    /// </summary>
    public int MaxQueuedBytes
    {
        get;
        init => field = OptionRange.Between(value, 1, int.MaxValue);
    } = WireLayout.MaxMessageSize;

    /// <summary>
    /// How many incoming calls may be waiting or running; further ones are answered with <c>LimitsExceeded</c>. The default is 65,536.
    /// </summary>
    public int MaxIncomingCalls
    {
        get;
        init => field = OptionRange.Between(value, 1, int.MaxValue);
    } = 65_536;

    /// <summary>
    /// Set this on a service with many clients. It then starts the calls of different senders in turn, instead of in arrival order, and
    /// answers <c>LimitsExceeded</c> to a sender that has this many waiting or running, or an eighth of <see cref="MaxQueuedBytes"/>.
    /// </summary>
    public int? MaxIncomingCallsPerSender
    {
        get;
        init => field = value is { } count ? OptionRange.Between(count, 1, int.MaxValue) : null;
    }

    /// <summary>
    /// How many pending calls the bus allows this connection; further ones wait. By default the connection finds that out, and on
    /// dbus-daemon's system bus, where it cannot, it assumes 128. Set this if you have configured that bus otherwise. A tenth of
    /// them, up to 12, are kept for destinations that have few calls pending.
    /// </summary>
    public int? MaxPendingCalls
    {
        get;
        init => field = value is { } count ? OptionRange.Between(count, 1, int.MaxValue) : null;
    }

    /// <summary>
    /// Sends callers the type and message of an unexpected exception. It is off by default, since that text can hold secrets.
    /// </summary>
    public bool IncludeExceptionDetails { get; init; }

    /// <summary>Reconnects when the connection is lost. It needs a connection made from an address.</summary>
    public DBusReconnectOptions? Reconnect { get; init; }

    /// <summary>
    /// Runs once, before the first message is read, so that what it exports or subscribes to misses nothing. It must not wait for a reply.
    /// </summary>
    public Action<DBusConnection>? Setup { get; init; }

    /// <summary>
    /// The clock of every timeout and retry, also in Hosting and the service packages. In a test, a fake one makes them take no time.
    /// </summary>
    public TimeProvider TimeProvider
    {
        get => ChosenTimeProvider ?? TimeProvider.System;
        init => ChosenTimeProvider = value ?? throw new ArgumentNullException(nameof(TimeProvider));
    }

    internal static DBusConnectionOptions Default { get; } = new();

    /// <summary>Null if none was chosen, so that a bus in memory can give its own.</summary>
    internal TimeProvider? ChosenTimeProvider { get; private init; }

    /// <summary>What dbus-daemon queues for a connection before it drops messages. A simulation uses less, to be quick.</summary>
    internal int BusQueueBytes { get; init; } = 127 << 20;

    internal Keyring Keyring { get; init; } = new();

    internal DBusConnectionOptions ForSystemBus() =>
        this with
        {
            MaxSendSize = MaxSendSize ?? SystemBusMessageSize,
            MaxSendHandles = MaxSendHandles ?? SystemBusHandles,
        };
}
