using System.Diagnostics.CodeAnalysis;

namespace DBusGen.Desktop;

/// <summary>What an <see cref="Inhibition"/> prevents.</summary>
[Flags]
[SuppressMessage("Design", "CA1028", Justification = "It travels as an unsigned number.")]
public enum InhibitKinds : uint
{
    /// <summary>Logging out.</summary>
    Logout = 1,

    /// <summary>Switching to another user.</summary>
    UserSwitch = 2,

    /// <summary>Suspending.</summary>
    Suspend = 4,

    /// <summary>Going idle, which dims and locks the screen.</summary>
    Idle = 8,
}

/// <summary>Keeps the session from going idle, suspending or ending.</summary>
/// <param name="connection">The session bus.</param>
public sealed class InhibitPortal(DBusConnection connection) : Portal(connection, "Inhibit")
{
    /// <summary>Inhibits until the result is disposed, or the connection closes.</summary>
    /// <param name="kinds">What to prevent.</param>
    /// <param name="reason">What the user is told.</param>
    /// <param name="cancellationToken">Cancels asking, not the inhibition.</param>
    public async Task<Inhibition> InhibitAsync(InhibitKinds kinds, string reason, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfZero((uint)kinds, nameof(kinds));
        ArgumentNullException.ThrowIfNull(reason);
        await RequirePortalAsync(cancellationToken).ConfigureAwait(false);
        var proxy = new InhibitPortalProxy(Connection, BusName, Path);
        return new Inhibition(await OpenRequest.StartAsync(proxy, CallAsync, hooks: default, cancellationToken).ConfigureAwait(false));

        Task<ObjectPath> CallAsync(Dictionary<string, Variant> sent)
        {
            sent["reason"] = reason;
            return proxy.InhibitAsync(Parent.ToString(), kinds, sent);
        }
    }
}

/// <summary>An inhibition, which lasts until it is disposed.</summary>
public sealed class Inhibition : IAsyncDisposable
{
    private readonly OpenRequest _request;
    private int _isDisposed;

    internal Inhibition(OpenRequest request)
    {
        _request = request;
        Granted = ReadAnswerAsync();
        Granted.IgnoreIfUnobserved();
    }

    /// <summary>
    /// The desktop's answer. A portal that is old, or that denies the application this permission, gives none: the task then stays open
    /// until disposal makes it false.
    /// </summary>
    public Task<bool> Granted { get; }

    /// <summary>Ends the inhibition.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) == 0)
        {
            await _request.CloseAsync().ConfigureAwait(false);
        }
    }

    private async Task<bool> ReadAnswerAsync() => await _request.Response.ConfigureAwait(false) is { Succeeded: true };
}
