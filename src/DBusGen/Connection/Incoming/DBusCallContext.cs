using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>
/// What goes with a call but is not an argument. A caller sets the timeout, flags and token;
/// a service reads the sender, its credentials, the flags and a token that fires on unexport or disconnect.
/// </summary>
/// <example>
/// <code>
/// var patient = new DBusCallContext { Timeout = TimeSpan.FromMinutes(1), Flags = DBusMessageFlags.AllowInteractiveAuthorization };
/// await player.Properties.Volume.SetAsync(0.5, patient);
/// </code>
/// </example>
public readonly struct DBusCallContext
{
    /// <summary>Cancels the wait for the reply; the service is not told. In a service, it fires on unexport or disconnect.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>
    /// How long to wait for the reply, or <see cref="System.Threading.Timeout.InfiniteTimeSpan"/>. Null leaves it to the proxy or
    /// connection.
    /// </summary>
    public TimeSpan? Timeout
    {
        get;
        init => field = value is { } time ? OptionRange.Timeout(time) : null;
    }

    /// <summary>
    /// The call's flags. A caller's <see cref="DBusMessageFlags.NoReplyExpected"/> has no effect here, so a service can pass its context
    /// on.
    /// </summary>
    public DBusMessageFlags Flags { get; init; }

    /// <summary>In a service, the caller's unique name; null peer-to-peer.</summary>
    public string? Sender { get; init; }

    /// <summary>In a service, the object that was called.</summary>
    public ObjectPath Path { get; init; }

    /// <summary>In a service, the connection on which the call came.</summary>
    public DBusConnection? Connection => (DBusConnection?)Origin?.Connection;

    /// <summary>
    /// In a service, fires when the caller leaves the bus or the connection is lost, also long after the call. The bus is only asked to
    /// tell of that once this is read. In a context that is not an incoming call's, it never fires.
    /// </summary>
    public CancellationToken CallerGone => Origin?.WhenGone(Sender) ?? CancellationToken.None;

    /// <summary>
    /// In an authorization hook, the same object for all the properties of one <c>GetAll</c> or <c>GetManagedObjects</c>, and otherwise null.
    /// Keep answers under it, as in a <c>ConditionalWeakTable</c>, to ask each question once for that call.
    /// </summary>
    public object? ListingKey => Origin as ListingOrigin;

    internal ICallerDirectory? Origin { get; init; }

    /// <summary>The runtime makes the call by itself, to bring what it follows up to date.</summary>
    internal bool IsReload { get; init; }

    internal DBusMessageFlags OutgoingFlags => Flags & (DBusMessageFlags.NoAutoStart | DBusMessageFlags.AllowInteractiveAuthorization);

    /// <summary>Creates a context that holds only a token.</summary>
    public static implicit operator DBusCallContext(CancellationToken cancellationToken) => new() { CancellationToken = cancellationToken };

    /// <summary>In a service, gets the caller's user and process, from the bus or, peer-to-peer, from authentication.</summary>
    /// <exception cref="InvalidOperationException">The context does not belong to an incoming call.</exception>
    /// <exception cref="DBusException">The caller has left the bus.</exception>
    public ValueTask<DBusCredentials> GetCredentialsAsync() => RequireOrigin("credentials").GetCredentialsAsync(Sender, CancellationToken);

    /// <summary>
    /// In a service, opens a descriptor (a pidfd) of the caller's process. Unlike a process id, it can never come to mean another process.
    /// </summary>
    /// <returns>A handle that you dispose, or null if the bus or the kernel does not offer one.</returns>
    /// <exception cref="InvalidOperationException">The context does not belong to an incoming call.</exception>
    /// <exception cref="DBusException">The caller has left the bus.</exception>
    public Task<SafeHandle?> OpenProcessHandleAsync() => RequireOrigin("a caller").OpenProcessAsync(Sender, CancellationToken);

    private ICallerDirectory RequireOrigin(string wanted) =>
        Origin
        ?? throw new InvalidOperationException(
            $"Only the context of an incoming call has {wanted}. In a test, take one from a TestCaller."
        );
}
