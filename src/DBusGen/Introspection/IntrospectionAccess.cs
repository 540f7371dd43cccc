namespace DBusGen.Introspection;

/// <summary>What clients may do with a property.</summary>
[Flags]
public enum IntrospectionAccess
{
    /// <summary>Get it.</summary>
    Read = 1,

    /// <summary>Set it.</summary>
    Write = 2,

    /// <summary>Get and set it.</summary>
    ReadWrite = Read | Write,
}
