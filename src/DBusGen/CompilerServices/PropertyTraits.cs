using System.ComponentModel;

namespace DBusGen.CompilerServices;

/// <summary>For generated code: how a property can be accessed.</summary>
[Flags]
[EditorBrowsable(EditorBrowsableState.Never)]
public enum PropertyTraits
{
    /// <summary>Not at all.</summary>
    None = 0,

    /// <summary>It has a getter.</summary>
    Read = 1,

    /// <summary>It has a setter.</summary>
    Write = 2,

    /// <summary>Its getter may take time, so it is only called for a caller who asks.</summary>
    Async = 4,

    /// <summary>Each of its values is announced, and none is replaced by a later one.</summary>
    EveryValue = 8,

    /// <summary>It may be absent, which is null in C# and a default <see cref="Variant"/> in between.</summary>
    Optional = 16,
}
