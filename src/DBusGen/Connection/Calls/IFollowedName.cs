namespace DBusGen;

/// <summary>A bus name whose owner the connection follows, so that a reply from anybody else can be refused.</summary>
internal interface IFollowedName
{
    string Name { get; }

    /// <summary>A new object for each change, so that a call can tell whether there was one. Null until the bus has answered.</summary>
    Ownership? Current { get; }
}
