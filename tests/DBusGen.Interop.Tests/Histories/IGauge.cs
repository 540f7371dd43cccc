namespace DBusGen.Interop.Tests.Histories;

/// <summary>An object with a property of each kind. Every new value is larger than all before it, so an old one shows.</summary>
[DBusInterface(Gauges.Name)]
internal interface IGauge
{
    long Plain { get; set; }

    /// <summary>Has a setter that takes time and raises nothing.</summary>
    long Quiet { get; }

    [DBusProperty(EmitsChanged = DBusEmitsChanged.Invalidates)]
    long Hidden { get; }

    /// <summary>A number as text, whose getter can be broken.</summary>
    string Label { get; }

    [DBusProperty]
    Task SetQuietAsync(long value);

    [DBusProperty]
    Task<long> GetSlowAsync();

    Task ChangeAsync(string property, bool awaitsFirst);
}
