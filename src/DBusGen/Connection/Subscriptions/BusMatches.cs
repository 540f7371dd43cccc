namespace DBusGen;

/// <summary>
/// The match rules that the bus holds for us, each added once however many subscribers share it. The registry's lock guards it.
/// </summary>
internal sealed class BusMatches(DBusConnection connection)
{
    private readonly Dictionary<string, Match> _matches = [];

    /// <summary>
    /// What to ask the bus for. It leaves out the conditions under which dbus-broker withholds messages that match:
    /// the root as a namespace, an empty argument path, and any argument but the first. Local matching still applies them.
    /// </summary>
    public static string TextFor(DBusMatchRule rule) =>
        (
            rule.Eavesdrop
                ? rule
                : rule with
                {
                    PathNamespace = rule.PathNamespace == ObjectPath.Root ? default(ObjectPath?) : rule.PathNamespace,
                    ArgsByIndex = rule.ArgAt(0) is { } first ? [first] : [],
                    ArgPathsByIndex = rule.ArgPathAt(0) is { Length: > 0 } path ? [path] : [],
                }
        ).ToString();

    /// <summary>Returns a task that completes once the bus has the rule.</summary>
    public Task Acquire(string rule)
    {
        if (!_matches.TryGetValue(rule, out Match? match))
        {
            _matches.Add(rule, match = new Match());
        }

        match.Users++;
        return Add(rule, match);
    }

    public void Release(string rule)
    {
        if (--_matches[rule].Users == 0)
        {
            _matches.Remove(rule);
            BusCalls.RemoveMatch(connection.Link, rule);
        }
    }

    public Exception? FindFailure(string? rule) => rule is null ? null : _matches[rule].Added?.Exception?.InnerException;

    public void OnLinkLost()
    {
        foreach (Match match in _matches.Values)
        {
            match.Added = null;
        }
    }

    /// <summary>Adds the rules that the current link lacks.</summary>
    public void Restore(List<Task> requests)
    {
        foreach ((string rule, Match match) in _matches)
        {
            requests.Add(Add(rule, match));
        }
    }

    private Task Add(string rule, Match match) =>
        match.Added is { IsFaulted: false } added ? added : match.Added = BusCalls.AddMatchAsync(connection.Link, rule);

    private sealed class Match
    {
        public int Users { get; set; }

        public Task? Added { get; set; }
    }
}
