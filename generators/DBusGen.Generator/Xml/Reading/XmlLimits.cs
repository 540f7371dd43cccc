namespace DBusGen.Generator.Xml.Reading;

/// <summary>Bounds on one file. A dump of systemd's manager, among the largest in use, has about 170,000 characters.</summary>
internal static class XmlLimits
{
    public const int Characters = 16 * 1024 * 1024;

    public const int EntityCharacters = 1024 * 1024;

    /// <summary>Also bounds the recursion of everything that walks the tree.</summary>
    public const int Depth = 256;

    /// <summary>Elements and attributes together. A DTD can give each element thousands of defaults, which no other limit counts.</summary>
    public const int Nodes = 1024 * 1024;
}
