namespace DBusGen;

/// <summary>A kind of access to an exported object.</summary>
public enum DBusAccessKind
{
    /// <summary>Calling a method.</summary>
    CallMethod,

    /// <summary>Reading a property, alone or in a listing.</summary>
    GetProperty,

    /// <summary>Writing a property.</summary>
    SetProperty,
}
