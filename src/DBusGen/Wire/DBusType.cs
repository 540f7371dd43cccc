using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>A D-Bus type. Each value is the character that starts the type's signature.</summary>
[SuppressMessage("Naming", "CA1720:Identifier contains type name", Justification = "These are the specification's names.")]
public enum DBusType : byte
{
    /// <summary>No type: that of a default <see cref="DBusGen.Variant"/>.</summary>
    Invalid = 0,

    /// <summary><c>y</c></summary>
    Byte = (byte)'y',

    /// <summary><c>b</c></summary>
    Boolean = (byte)'b',

    /// <summary><c>n</c></summary>
    Int16 = (byte)'n',

    /// <summary><c>q</c></summary>
    UInt16 = (byte)'q',

    /// <summary><c>i</c></summary>
    Int32 = (byte)'i',

    /// <summary><c>u</c></summary>
    UInt32 = (byte)'u',

    /// <summary><c>x</c></summary>
    Int64 = (byte)'x',

    /// <summary><c>t</c></summary>
    UInt64 = (byte)'t',

    /// <summary><c>d</c></summary>
    Double = (byte)'d',

    /// <summary><c>s</c></summary>
    String = (byte)'s',

    /// <summary><c>o</c></summary>
    ObjectPath = (byte)'o',

    /// <summary><c>g</c></summary>
    Signature = (byte)'g',

    /// <summary><c>h</c></summary>
    UnixFd = (byte)'h',

    /// <summary><c>a</c>, dictionaries included.</summary>
    Array = (byte)'a',

    /// <summary><c>(…)</c></summary>
    Struct = (byte)'(',

    /// <summary><c>{…}</c>, the element of a dictionary.</summary>
    DictEntry = (byte)'{',

    /// <summary><c>v</c></summary>
    Variant = (byte)'v',
}
