using DBusGen.Desktop;

namespace DBusGen.Fakes;

/// <summary>What an application has been granted through <see cref="InhibitPortal"/>.</summary>
public sealed class FakeInhibition
{
    internal FakeInhibition(InhibitKinds kinds, string reason, Task released)
    {
        Kinds = kinds;
        Reason = reason;
        Released = released;
    }

    /// <summary>What it prevents.</summary>
    public InhibitKinds Kinds { get; }

    /// <summary>What the user is told. It is empty if the application gave over 256 characters, which the portal drops.</summary>
    public string Reason { get; }

    /// <summary>Completes when the application ends it or leaves the bus, or the fake stops.</summary>
    public Task Released { get; }
}
