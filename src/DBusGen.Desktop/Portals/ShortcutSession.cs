using Details = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Desktop;

/// <summary>The keys of a shortcut went down or came up.</summary>
/// <param name="Id">The shortcut's id.</param>
/// <param name="IsPressed">True for down.</param>
public sealed record ShortcutEvent(string Id, bool IsPressed)
{
    /// <summary>When it happened, from a start that only the desktop knows.</summary>
    public TimeSpan Timestamp { get; init; }

    /// <summary>With this, your toolkit may give a window the focus on Wayland.</summary>
    public string? ActivationToken { get; init; }
}

/// <summary>
/// Bound shortcuts, and the stream of their presses and releases. The stream ends when you or the desktop end the session, and throws if
/// the portal is lost.
/// </summary>
public sealed class ShortcutSession : IAsyncEnumerable<ShortcutEvent>, IAsyncDisposable
{
    private readonly PortalSession _session;
    private readonly EventQueue<ShortcutEvent> _events = new();
    private Dictionary<string, string>? _triggers;

    internal ShortcutSession(PortalSession session) => _session = session;

    /// <summary>The shortcuts that are bound now, each with its keys in words for the user.</summary>
    public IReadOnlyDictionary<string, string> Triggers => Volatile.Read(ref _triggers) ?? [];

    /// <inheritdoc/>
    public IAsyncEnumerator<ShortcutEvent> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
        _events.ReadAllAsync(cancellationToken).GetAsyncEnumerator(cancellationToken);

    /// <summary>Gives the keys up.</summary>
    public ValueTask DisposeAsync()
    {
        _events.Dispose();
        return _session.DisposeAsync();
    }

    internal async Task ListenAsync(GlobalShortcutsPortalProxy portal, CancellationToken cancellationToken)
    {
        DBusSubscriptionOptions options = CommonOptions.UntilServiceLeaves;
        var signals = portal.Signals;

        // The end comes through a callback of its own, which keeps it behind the last key.
        var closed = new PortalSessionProxy(portal.Connection, portal.Destination, _session.Path).Signals.Closed;
        await Task.WhenAll(
                _events.FeedFromAsync(signals.Activated.SubscribeAsync(key => OnKey(key, isPressed: true), options, cancellationToken)),
                _events.FeedFromAsync(signals.Deactivated.SubscribeAsync(key => OnKey(key, isPressed: false), options, cancellationToken)),
                _events.FeedFromAsync(signals.ShortcutsChanged.SubscribeAsync(OnChanged, options, cancellationToken)),
                _events.FeedFromAsync(closed.SubscribeAsync(_ => _events.End(), options, cancellationToken))
            )
            .ConfigureAwait(false);
    }

    /// <summary>A change that has already been announced is newer than the response.</summary>
    internal ShortcutSession WithFirstTriggers(Details results)
    {
        Interlocked.CompareExchange(ref _triggers, ToTriggers(Variant.Create(results).Get<Bound>().Shortcuts ?? []), null);
        return this;
    }

    private static Dictionary<string, string> ToTriggers((string Id, Details Properties)[] shortcuts)
    {
        Dictionary<string, string> triggers = [];
        foreach ((string id, Details properties) in shortcuts)
        {
            triggers[id] = FindText(properties, "trigger_description") ?? "";
        }

        return triggers;
    }

    private static string? FindText(Details details, string key) =>
        details.TryGetValue(key, out Variant value) && value.TryGet<string>(out var text) ? text : null;

    private void OnKey((ObjectPath Session, string Id, ulong Milliseconds, Details Details) key, bool isPressed)
    {
        if (key.Session == _session.Path)
        {
            // The start is arbitrary, so a number too large for a TimeSpan may as well wrap around.
            ulong milliseconds = key.Milliseconds % (long.MaxValue / TimeSpan.TicksPerMillisecond);
            _events.Add(
                new ShortcutEvent(key.Id, isPressed)
                {
                    Timestamp = TimeSpan.FromTicks((long)milliseconds * TimeSpan.TicksPerMillisecond),
                    ActivationToken = FindText(key.Details, "activation_token"),
                }
            );
        }
    }

    private void OnChanged((ObjectPath Session, (string, Details)[] Shortcuts) change)
    {
        if (change.Session == _session.Path)
        {
            Volatile.Write(ref _triggers, ToTriggers(change.Shortcuts));
        }
    }

    [DBusDictionary]
    internal sealed record Bound([DBusMember("shortcuts")] (string Id, Details Properties)[]? Shortcuts);
}
