using Details = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;
using Step = DBusGen.ServicePackages.SharedStream<DBusGen.Desktop.ShortcutEvent>.Step;

namespace DBusGen.Desktop;

/// <summary>The keys of a shortcut went down or came up.</summary>
/// <param name="Id">The shortcut's id.</param>
/// <param name="IsPressed">True for down.</param>
public sealed record ShortcutEvent(string Id, bool IsPressed)
{
    /// <summary>The keys have been down since an earlier event. Some desktops repeat a press for as long as they are held.</summary>
    public bool IsRepeat { get; init; }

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
    // A desktop can lose a release. No keyboard is this slow to repeat, so a press after a longer pause is a new one.
    private static readonly TimeSpan LongestRepeatDelay = TimeSpan.FromSeconds(2);

    private readonly PortalSession _session;
    private readonly ShortcutToken _token;
    private readonly GlobalShortcutsPortalProxy _portal;
    private readonly DBusMergedSubscription<Step> _steps;
    private readonly SharedStream<ShortcutEvent> _events;
    private readonly Lock _gate = new();

    // When each shortcut that is down was last reported. Only the stream's reader uses it.
    private readonly Dictionary<string, TimeSpan> _held = [];
    private DBusSubscription? _closing;
    private DBusSubscription? _changes;
    private Dictionary<string, string>? _triggers;
    private long _changesApplied;

    internal ShortcutSession(PortalSession session, GlobalShortcutsPortalProxy portal, ShortcutToken token)
    {
        _token = token;
        _session = session;
        _portal = portal;
        _steps = new DBusMergedSubscription<Step>(portal.Connection);
        _events = new SharedStream<ShortcutEvent>(_steps);
    }

    /// <summary>The user has given a shortcut other keys, which are in <see cref="Triggers"/> by now.</summary>
    public event Action? TriggersChanged;

    /// <summary>The shortcuts that are bound now, each with its keys in words for the user.</summary>
    public IReadOnlyDictionary<string, string> Triggers => Volatile.Read(ref _triggers) ?? [];

    /// <summary>Says where to continue, in <c>await foreach</c> or <c>await using</c>.</summary>
    public DBusConfiguredEnumerable<ShortcutEvent> ConfigureAwait(bool continueOnCapturedContext) =>
        new(this, this, continueOnCapturedContext);

    /// <inheritdoc/>
    public IAsyncEnumerator<ShortcutEvent> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
        _events.GetAsyncEnumerator(cancellationToken);

    /// <summary>Gives the keys up.</summary>
    public async ValueTask DisposeAsync()
    {
        StopListening();
        await CloseAsync().ConfigureAwait(false);
    }

    internal static bool HasShortcuts(Details results) => Variant.Create(results).TryGet(out Bound? bound) && bound?.Shortcuts is [_, ..];

    internal async Task ListenAsync(CancellationToken cancellationToken)
    {
        DBusSubscriptionOptions options = CommonOptions.UntilServiceLeaves;
        var signals = _portal.Signals;

        // The end of the session comes in the same stream, which keeps it behind the last key.
        var session = new PortalSessionProxy(_portal.Connection, _portal.Destination, _session.Path);
        var closing = await session.Signals.Closed.SubscribeAsync(options, cancellationToken).ConfigureAwait(false);
        _closing = closing;
        _steps.Add(closing, _ => Step.End(null));
        _steps.Add(await signals.Activated.SubscribeAsync(options, cancellationToken).ConfigureAwait(false), key =>
            ToStep(key, isPressed: true)
        );
        _steps.Add(await signals.Deactivated.SubscribeAsync(options, cancellationToken).ConfigureAwait(false), key =>
            ToStep(key, isPressed: false)
        );

        // Triggers must change while nobody reads the stream, and must not lag behind somebody who does. So both ways bring each change.
        var onChange = CreateChangeHandler(() => TriggersChanged?.Invoke());
        _changes = await signals.ShortcutsChanged.SubscribeAsync(onChange, options, cancellationToken).ConfigureAwait(false);
        var onChangeRead = CreateChangeHandler(afterwards: null);
        _steps.Add(await signals.ShortcutsChanged.SubscribeAsync(options, cancellationToken).ConfigureAwait(false), change =>
        {
            onChangeRead(change);
            return Step.Nothing;
        });
        _ = StopListeningWhenClosedAsync();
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

    /// <summary>Ending one part of the stream ends the whole, and leaves what has arrived to be read.</summary>
    private void StopListening()
    {
        (_closing ?? _steps).Dispose();
        _changes?.Dispose();
    }

    private async Task StopListeningWhenClosedAsync()
    {
        await _session.Closed.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // If the portal is lost, the subscriptions end by themselves, with that as their cause.
        if (_session.Closed.IsCompletedSuccessfully)
        {
            StopListening();
        }

        await CloseAsync().ConfigureAwait(false);
    }

    private async Task CloseAsync()
    {
        await _session.DisposeAsync().ConfigureAwait(false);
        _token.Dispose();
    }

    private Step ToStep((ObjectPath Session, string Id, ulong Milliseconds, Details Details) key, bool isPressed)
    {
        if (key.Session != _session.Path)
        {
            return Step.Nothing;
        }

        // The start is arbitrary, so a number too large for a TimeSpan may as well wrap around.
        ulong milliseconds = key.Milliseconds % (long.MaxValue / TimeSpan.TicksPerMillisecond);
        TimeSpan time = TimeSpan.FromTicks((long)milliseconds * TimeSpan.TicksPerMillisecond);
        bool wasHeld = _held.Remove(key.Id, out TimeSpan before) && time - before <= LongestRepeatDelay;
        if (isPressed)
        {
            _held[key.Id] = time;
        }

        return Step.Give(
            new ShortcutEvent(key.Id, isPressed)
            {
                IsRepeat = isPressed && wasHeld,
                Timestamp = time,
                ActivationToken = FindText(key.Details, "activation_token"),
            }
        );
    }

    /// <summary>Each handler numbers the session's changes, so that one which is behind another undoes nothing.</summary>
    private Action<(ObjectPath Session, (string, Details)[] Shortcuts)> CreateChangeHandler(Action? afterwards)
    {
        long seen = 0;
        return change =>
        {
            if (change.Session == _session.Path)
            {
                seen++;
                ApplyChange(seen, change.Shortcuts);
                afterwards?.Invoke();
            }
        };
    }

    private void ApplyChange(long number, (string, Details)[] shortcuts)
    {
        lock (_gate)
        {
            if (number > _changesApplied)
            {
                _changesApplied = number;
                Volatile.Write(ref _triggers, ToTriggers(shortcuts));
            }
        }
    }

    [DBusDictionary]
    internal sealed record Bound([DBusMember("shortcuts")] (string Id, Details Properties)[]? Shortcuts);
}
