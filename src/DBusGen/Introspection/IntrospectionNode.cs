using System.Collections.Immutable;
using System.Xml;

namespace DBusGen.Introspection;

/// <summary>An object as introspection XML describes it: its interfaces and its children.</summary>
public sealed class IntrospectionNode
{
    /// <summary>Describes an object.</summary>
    /// <param name="name">The object's path or, for a child, the path relative to its parent.</param>
    /// <param name="interfaces">The object's interfaces.</param>
    /// <param name="children">The objects below it.</param>
    public IntrospectionNode(
        string? name = null,
        IEnumerable<IntrospectionInterface>? interfaces = null,
        IEnumerable<IntrospectionNode>? children = null
    )
    {
        Name = name is null ? null : Require.Text(name);
        Interfaces = Require.Items(interfaces);
        Children = Require.Items(children);
    }

    /// <summary>The path as the XML gives it, unchecked. It is relative for a child, and the root may have none.</summary>
    public string? Name { get; }

    /// <summary>The object's interfaces. A service may leave them out for a child.</summary>
    public ImmutableArray<IntrospectionInterface> Interfaces { get; }

    /// <summary>The objects below this one.</summary>
    public ImmutableArray<IntrospectionNode> Children { get; }

    /// <summary>
    /// Reads introspection XML, which may be untrusted: nothing is fetched, and the limits are 16,777,216 characters,
    /// 1,048,576 characters from entities and 256 levels of elements. Unknown elements and attributes are ignored.
    /// </summary>
    /// <param name="xml">A document whose root is <c>node</c> or <c>interface</c>.</param>
    /// <exception cref="XmlException">The XML is malformed, is past a limit, or has an invalid name or signature.</exception>
    public static IntrospectionNode Parse(string xml)
    {
        ArgumentNullException.ThrowIfNull(xml);
        return IntrospectionParser.ParseStrictly(xml);
    }

    /// <summary>
    /// Reads introspection XML as a build and the <c>dbusgen</c> tool do: common slips are repaired, and an invalid interface or member
    /// costs only itself. The limits are those of <see cref="Parse"/>.
    /// </summary>
    /// <param name="xml">A document whose root is <c>node</c> or <c>interface</c>.</param>
    /// <param name="problems">What was repaired or left out, each with its line and column.</param>
    /// <exception cref="XmlException">The XML is beyond repair, or past a limit.</exception>
    public static IntrospectionNode ParseLeniently(string xml, out IReadOnlyList<XmlException> problems)
    {
        ArgumentNullException.ThrowIfNull(xml);
        return IntrospectionParser.ParseLeniently(xml, out problems);
    }

    /// <summary>Writes the node as an introspection document.</summary>
    public string ToXml() => IntrospectionWriter.Write(this);
}
