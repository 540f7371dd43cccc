namespace DBusGen;

/// <summary>What has happened to an object of a view.</summary>
public enum DBusObjectChangeKind
{
    /// <summary>It has gained the interface, or had it when the watch began.</summary>
    Added,

    /// <summary>The service has announced some of its properties, or they were found to differ.</summary>
    Changed,

    /// <summary>It has lost the interface, or has gone.</summary>
    Removed,
}

/// <summary>One step of an object in a view.</summary>
/// <typeparam name="TSnapshot">The proxy's <c>PropertySnapshot</c>.</typeparam>
/// <param name="Kind">What has happened.</param>
/// <param name="Path">The object.</param>
/// <param name="Properties">All its properties right after this step, or the last ones if it was removed.</param>
public sealed record DBusObjectChange<TSnapshot>(DBusObjectChangeKind Kind, ObjectPath Path, TSnapshot Properties)
{
    /// <summary>The C# names of the properties that changed. For an object that was added, those that it has.</summary>
    public IReadOnlyList<string> ChangedNames { get; init; } = [];

    /// <summary>Whether it was removed because its service has left or is out of reach, and not by the service's own word.</summary>
    public bool HasServiceLeft { get; init; }
}
