namespace DBusGen;

/// <summary>A change that was raised on another thread than its export's, and whose getters have yet to run there.</summary>
/// <param name="announcer">The stub's announcer.</param>
/// <param name="lane">Where the getters may run.</param>
/// <param name="key">The same for changes of the same properties.</param>
/// <param name="properties">Their indexes.</param>
internal sealed class ForwardedChange(PropertyAnnouncer announcer, Lane lane, string key, List<int> properties) : IThreadPoolWorkItem
{
    public Lane Lane => lane;

    public string Key => key;

    public List<int> Properties => properties;

    /// <summary>Those that know of it. The announcer's lock guards this.</summary>
    public HashSet<Outbox> Outboxes { get; } = [];

    /// <summary>Reads and announces the values, unless that has been done.</summary>
    public void Execute() => announcer.AnnounceForwarded(this);
}
