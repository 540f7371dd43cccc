namespace DBusGen.Generator.Emit;

internal static class BasicTypes
{
    /// <summary>The name of a type code in <c>DBusType</c>, and after <c>Read</c>, <c>Write</c> and <c>Get</c>.</summary>
    public static string NameOf(char code) => Describe(code).Name;

    /// <summary>The C# keyword for a type code, or null for a type of the runtime.</summary>
    public static string? KeywordOf(char code) => Describe(code).Keyword;

    private static (string Name, string? Keyword) Describe(char code) =>
        code switch
        {
            'y' => ("Byte", "byte"),
            'b' => ("Boolean", "bool"),
            'n' => ("Int16", "short"),
            'q' => ("UInt16", "ushort"),
            'i' => ("Int32", "int"),
            'u' => ("UInt32", "uint"),
            'x' => ("Int64", "long"),
            't' => ("UInt64", "ulong"),
            'd' => ("Double", "double"),
            's' => ("String", "string"),
            'o' => ("ObjectPath", null),
            'g' => ("Signature", null),
            'v' => ("Variant", null),
            'h' => ("UnixFd", null),
            'a' => ("Array", null),
            '(' => ("Struct", null),
            _ => throw new ArgumentOutOfRangeException(nameof(code), code, "Not a D-Bus type code."),
        };
}
