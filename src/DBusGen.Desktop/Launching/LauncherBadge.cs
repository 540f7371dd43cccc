using Details = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Desktop;

/// <summary>A count and a progress bar on the application's icon in a dock or task bar. Change it at any time, from any thread.</summary>
/// <example>
/// <code>
/// await using var badge = await LauncherBadge.ShowAsync(bus, "org.example.Mail");
/// badge.Count = 3;
/// </code>
/// </example>
public sealed class LauncherBadge : IAsyncDisposable
{
    // Docks take this name, so a new owner is a dock that has missed what was sent.
    private const string DockName = "com.canonical.Unity";

    private static int _lastNumber;

    private readonly Entry _entry;
    private readonly DBusRegistration _export;
    private DBusSubscription? _docks;

    private LauncherBadge(DBusConnection connection, string appId)
    {
        _entry = new Entry($"application://{appId}.desktop");
        _export = connection.Export($"/DBusGen/Launcher{Interlocked.Increment(ref _lastNumber)}", new LauncherEntryStub(_entry));
    }

    /// <summary>The number to show, such as that of unread messages. Zero shows none.</summary>
    public long Count
    {
        get => _entry.Marks.Count;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value);
            _entry.Change(marks => marks with { Count = value });
        }
    }

    /// <summary>How far the work is, from 0 to 1, or null for no bar. A number outside that range counts as its nearer end.</summary>
    public double? Progress
    {
        get => _entry.Marks.Progress;
        set
        {
            // Such as 0 of 0 bytes.
            double? progress = value is { } part && !double.IsNaN(part) ? Math.Clamp(part, 0, 1) : null;
            _entry.Change(marks => marks with { Progress = progress });
        }
    }

    /// <summary>Whether the icon asks for the user's attention.</summary>
    public bool IsUrgent
    {
        get => _entry.Marks.IsUrgent;
        set => _entry.Change(marks => marks with { IsUrgent = value });
    }

    /// <summary>Starts with nothing to show. What you set then stays through a restart of the dock, until this is disposed.</summary>
    /// <param name="connection">The session bus.</param>
    /// <param name="appId">The name of your desktop file, without <c>.desktop</c>.</param>
    /// <param name="cancellationToken">Cancels showing it.</param>
    public static async Task<LauncherBadge> ShowAsync(
        DBusConnection connection,
        string appId,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentException.ThrowIfNullOrEmpty(appId);
        var badge = new LauncherBadge(connection, TrayModel.RequireSendable(appId, nameof(appId)));
        if (Sandbox.Hides(DockName))
        {
            connection.ReportUnhandledError("The badge may not be shown.", Sandbox.Explain(DockName));
        }

        try
        {
            badge._docks = await connection.WatchNameAsync(DockName, badge.OnDock, null, cancellationToken).ConfigureAwait(false);
            return badge;
        }
        catch
        {
            await badge.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Takes the marks away.</summary>
    public ValueTask DisposeAsync()
    {
        _docks?.Dispose();
        _entry.Change(_ => default);
        return _export.DisposeAsync();
    }

    private void OnDock(string? owner)
    {
        if (owner is not null)
        {
            _entry.Repeat();
        }
    }

    private readonly record struct Marks(long Count, double? Progress, bool IsUrgent);

    private sealed class Entry(string appUri) : ILauncherEntry
    {
        // Keeps the signals in the order of the changes.
        private readonly Lock _gate = new();
        private Marks _marks;

        public event Action<string, Details>? Update;

        public Marks Marks
        {
            get
            {
                lock (_gate)
                {
                    return _marks;
                }
            }
        }

        public (string AppUri, Details Properties) Query() => (appUri, Describe(Marks));

        public void Change(Func<Marks, Marks> change)
        {
            lock (_gate)
            {
                Marks before = _marks;
                _marks = change(before);

                // A copying loop may set the progress for each block.
                if (Round(_marks) != Round(before))
                {
                    Update?.Invoke(appUri, Describe(_marks));
                }
            }
        }

        public void Repeat()
        {
            lock (_gate)
            {
                if (_marks != default)
                {
                    Update?.Invoke(appUri, Describe(_marks));
                }
            }
        }

        private static Marks Round(Marks marks) => marks with { Progress = marks.Progress is { } part ? Math.Floor(part * 100) : null };

        private static Dictionary<string, Variant> Describe(Marks marks) =>
            new()
            {
                ["count"] = marks.Count,
                ["count-visible"] = marks.Count > 0,
                ["progress"] = marks.Progress ?? 0,
                ["progress-visible"] = marks.Progress is not null,
                ["urgent"] = marks.IsUrgent,
            };
    }
}
