using System.Text;

namespace DBusGen;

/// <summary>
/// A rule and who wants its messages. The callbacks run on the reader or under the registry's lock, so they run no user code.
/// </summary>
internal sealed class Subscriber
{
    private readonly ArgumentMatcher? _arguments;

    public Subscriber(DBusMatchRule rule, Mailbox? mailbox = null)
    {
        ArgumentNullException.ThrowIfNull(rule);
        Rule = rule.FindConflict() is { } conflict
            ? throw new ArgumentException($"The match rule is not valid: {conflict}.", nameof(rule))
            : rule;
        _arguments = ArgumentMatcher.Create(rule);
        Mailbox = mailbox;
        Receive = mailbox is null ? null : mailbox.Post;
    }

    public DBusMatchRule Rule { get; }

    /// <summary>Ends with the subscriber, and ends it.</summary>
    public Mailbox? Mailbox { get; }

    /// <summary>Null for a subscriber that only follows the sender's owner.</summary>
    public Action<Frame>? Receive { get; init; }

    /// <summary>
    /// Gets the sender's owner once it is known, and at each change. Peer-to-peer, it tells of losing and regaining the peer.
    /// </summary>
    public Action<string?>? OwnerChanged { get; init; }

    /// <summary>Signals may have been missed, so what they tell of has to be asked for.</summary>
    public Action? MayHaveMissed { get; init; }

    /// <summary>Runs once the subscriber is removed, with the cause unless that was asked for.</summary>
    public Action<Exception?>? Ended { get; init; }

    /// <summary>A further condition, for which match rules have no key.</summary>
    public string? Signature { get; init; }

    /// <summary>The bus is not asked for this rule's messages.</summary>
    public bool IsLocal { get; init; }

    /// <summary>What to ask the bus for. Null stands for <see cref="Rule"/> itself, if there is anything to receive.</summary>
    public DBusMatchRule[]? WantedRules { get; init; }

    /// <summary>Gives a task that completes when what a change of owner began to load is there. Reconnection waits for it.</summary>
    public Func<Task>? WhenReloaded { get; init; }

    /// <summary>Gets nothing for now, since somebody else keeps its messages for it.</summary>
    public bool IsHeld { get; set; }

    public NameTracker? Tracker { get; set; }

    /// <summary>The rules that the subscriber has a share in.</summary>
    public BusRule[] BusRules { get; set; } = [];

    /// <summary>Tests every condition on the header but the sender.</summary>
    public bool MatchesHeader(Frame frame) =>
        (Rule.Type is null || Rule.Type == frame.Type)
        && Has(frame, HeaderField.Member, Rule.Member)
        && Has(frame, HeaderField.Interface, Rule.Interface)
        && Has(frame, HeaderField.Path, Rule.Path?.Value)
        && Has(frame, HeaderField.Destination, Rule.Destination)
        && Has(frame, HeaderField.Signature, Signature)
        && (Rule.PathNamespace is not { } root || IsWithin(frame[HeaderField.Path], root.Value));

    /// <exception cref="DBusProtocolException">The rule looks into a body that is invalid.</exception>
    public bool MatchesArguments(Frame frame) => _arguments?.Matches(frame.OpenBody(), frame.Signature) != false;

    private static bool Has(Frame frame, HeaderField field, string? wanted) => wanted is null || frame.Has(field, wanted);

    private static bool IsWithin(ReadOnlySpan<byte> path, string root) =>
        path.Length >= root.Length
        && Ascii.Equals(path[..root.Length], root)
        && (root.Length == 1 || path.Length == root.Length || path[root.Length] == '/');
}
