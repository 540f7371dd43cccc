namespace DBusGen;

/// <summary>Settings of an export.</summary>
public sealed record DBusExportOptions
{
    /// <summary>
    /// Decides on each method call and property access. False answers <c>AccessDenied</c>, or leaves the property out of a listing;
    /// throw a <see cref="DBusException"/> for another error. Signals are broadcast, so it does not cover them.
    /// </summary>
    public Func<DBusAccessRequest, ValueTask<bool>>? Authorize { get; init; }

    /// <summary>
    /// Where the export's handlers, getters and setters run, as a user interface needs. Its calls keep their order, and hold up no other
    /// export. <see cref="Authorize"/> and a subtree's callbacks do not run there.
    /// </summary>
    public SynchronizationContext? SynchronizationContext { get; init; }
}
