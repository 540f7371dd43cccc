namespace DBusGen;

/// <summary>A queued item that counts against byte limits.</summary>
internal interface IWeighted
{
    int Weight { get; }
}
