namespace DBusGen;

/// <summary>Which classes the generator adds for an interface.</summary>
[Flags]
public enum DBusGenerate
{
    /// <summary>Neither class, as suits an assembly of contracts.</summary>
    None = 0,

    /// <summary>The client class.</summary>
    Proxy = 1,

    /// <summary>The service class.</summary>
    Stub = 2,

    /// <summary>Both classes.</summary>
    Both = Proxy | Stub,
}
