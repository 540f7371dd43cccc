namespace DBusGen;

/// <summary>Follows the properties of one interface of one object.</summary>
internal abstract class InterfaceFollower : Follower
{
    protected InterfaceFollower(RemoteObject remote, string interfaceName)
        : base(remote)
    {
        State = Mirror.Hold(remote.Path.Value, interfaceName);
        State.AddFollower(this);
    }

    public MirroredInterface State { get; }

    /// <summary>Whether the follower reads values from the mirror later, and not only as they arrive.</summary>
    public virtual bool KeepsValues => false;

    /// <summary>Whether the follower passes this property's values on as they arrive.</summary>
    public virtual bool Delivers(string property) => false;

    /// <summary>The mirror has a value, which it may already know to be out of date if the service invalidated it meanwhile.</summary>
    public abstract void OnValue(in ReceivedProperty property, ValueNews news, bool isCurrent);

    /// <summary>The service said that a property changed, but not to what.</summary>
    public abstract void OnInvalidated(string name);

    /// <summary>All that was known is void: the object or its service is another one now, or has gone.</summary>
    public abstract void OnReset(bool isGone);

    /// <summary>The properties have been listed again after a reset, and those that there are have been given.</summary>
    public virtual void OnReloaded() { }

    /// <summary>The mirror has taken in all that one message says of the interface.</summary>
    public virtual void OnMessageApplied() { }

    protected void Subscribe() => Subscribe(Remote.ChangesRuleFor(State.Name));

    protected override void OnEnded(Exception? cause)
    {
        State.RemoveFollower(this);
        Mirror.Release(State);
    }
}

/// <summary>Why a follower hears of a value.</summary>
internal enum ValueNews
{
    /// <summary>Somebody asked for it, and nothing says that it changed.</summary>
    None,

    /// <summary>The service announced the object with a value that the mirror had already, though a watch may not have passed it on.</summary>
    Repeated,

    /// <summary>It was loaded again, after the mirror lost track.</summary>
    Reloaded,

    /// <summary>The service announced it, or its announcement may have been dropped.</summary>
    Changed,
}
