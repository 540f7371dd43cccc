namespace DBusGen;

/// <summary>What a caller is about to do.</summary>
public sealed class DBusAccessRequest
{
    /// <summary>The kind of access.</summary>
    public required DBusAccessKind Kind { get; init; }

    /// <summary>The member's interface, also where the caller named none.</summary>
    public required string Interface { get; init; }

    /// <summary>The wire name of the method or property.</summary>
    public required string Member { get; init; }

    /// <summary>The caller, its credentials and the object.</summary>
    public DBusCallContext Call { get; init; }

    /// <summary>
    /// True when the property is read for <c>GetAll</c> or <c>GetManagedObjects</c>. Denying then leaves it out, while throwing fails the
    /// whole listing.
    /// </summary>
    public bool IsListing { get; init; }
}
