namespace DBusGen;

/// <summary>Follows who owns a name, in wire order with the messages that it vouches for. The registry's lock guards changes.</summary>
/// <param name="name">The name.</param>
/// <param name="onChanged">Gets the former owner, before any subscriber hears of the change.</param>
internal sealed class NameTracker(string name, Action<NameTracker, string?> onChanged) : IFollowedName
{
    private volatile Ownership? _current;

    public string Name { get; } = name;

    /// <summary>The rule that brings the name's changes.</summary>
    public required BusRule Rule { get; init; }

    public HashSet<Subscriber> Subscribers { get; } = [];

    /// <summary>Completes once the owner is known.</summary>
    public Task? Resolved { get; set; }

    public Ownership? Current => _current;

    public static DBusMatchRule RuleFor(string name) =>
        new()
        {
            Type = DBusMessageType.Signal,
            Sender = StandardNames.Bus,
            Interface = StandardNames.Bus,
            Member = "NameOwnerChanged",
            Path = ObjectPath.FromValid(StandardNames.BusPath),
            ArgsByIndex = [name],
        };

    /// <summary>Takes in the reply to <c>GetNameOwner</c>. An error that does not say that there is no owner changes nothing.</summary>
    public void TakeAnswer(Frame answer)
    {
        if (Subscribers.Count > 0 && BusCalls.TellsOwner(answer))
        {
            SetOwner(BusCalls.ReadName(answer));
        }
    }

    public void SetOwner(string? owner)
    {
        if (_current is { } current && current.Owner == owner)
        {
            return;
        }

        string? former = _current?.Owner;
        _current = new Ownership(owner);
        onChanged(this, former);
        foreach (Subscriber subscriber in new List<Subscriber>(Subscribers))
        {
            subscriber.OwnerChanged?.Invoke(owner);
        }
    }

    /// <summary>Nobody follows the name any more, so calls in flight must not rely on what was known.</summary>
    public void Retire()
    {
        string? former = _current?.Owner;
        _current = null;
        onChanged(this, former);
    }
}
