using System.Text;

namespace DBusGen.Testing.Memory;

/// <summary>One connection's match rules. The same rule may be there several times.</summary>
internal sealed class MatchRules
{
    private const int MaxRuleBytes = 1024;

    private readonly Dictionary<string, Entry> _entries = [];

    public int Count { get; private set; }

    public IEnumerable<string> Texts => _entries.SelectMany(static entry => Enumerable.Repeat(entry.Key, entry.Value.Copies));

    /// <exception cref="DBusException">The text is no rule, or too long.</exception>
    public static DBusMatchRule Parse(string text)
    {
        if (Encoding.UTF8.GetByteCount(text) > MaxRuleBytes)
        {
            throw new DBusException(DBusErrors.LimitsExceeded, $"A match rule may have at most {MaxRuleBytes} bytes.");
        }

        try
        {
            return DBusMatchRule.Parse(text);
        }
        catch (FormatException error)
        {
            throw new DBusException(DBusErrors.MatchRuleInvalid, error.Message);
        }
    }

    public void Add(DBusMatchRule rule)
    {
        string text = rule.ToString();
        if (!_entries.TryGetValue(text, out Entry? entry))
        {
            entry = new Entry(rule);
            _entries.Add(text, entry);
        }

        entry.Copies++;
        Count++;
    }

    public bool Remove(DBusMatchRule rule)
    {
        string text = rule.ToString();
        if (!_entries.TryGetValue(text, out Entry? entry))
        {
            return false;
        }

        entry.Copies--;
        Count--;
        if (entry.Copies == 0)
        {
            _entries.Remove(text);
        }

        return true;
    }

    public void Clear()
    {
        _entries.Clear();
        Count = 0;
    }

    /// <param name="envelope">The message.</param>
    /// <param name="addressee">The connection that its destination names, if any.</param>
    /// <param name="names">Tells who is meant by the names in a rule.</param>
    public bool Match(Envelope envelope, Peer? addressee, NameRegistry names)
    {
        DBusMessage message = envelope.Message;
        foreach (Entry entry in _entries.Values)
        {
            DBusMatchRule rule = entry.Rule;
            bool mayHear = message.Destination is null || rule.Eavesdrop;
            if (
                mayHear
                && entry.WithoutNames.Matches(message)
                && IsMeant(rule.Sender, envelope.Origin, message.Sender)
                && IsMeant(rule.Destination, addressee, message.Destination)
            )
            {
                return true;
            }
        }

        return false;

        bool IsMeant(string? wanted, Peer? peer, string? written) =>
            wanted is null || (peer is null ? wanted == written : names.FindOwner(wanted) == peer);
    }

    private sealed class Entry(DBusMatchRule rule)
    {
        public DBusMatchRule Rule { get; } = rule;

        public DBusMatchRule WithoutNames { get; } = rule with { Sender = null, Destination = null };

        public int Copies { get; set; }
    }
}
