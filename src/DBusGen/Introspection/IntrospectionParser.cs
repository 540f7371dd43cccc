using System.Xml;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Generator.Xml.Reading;

namespace DBusGen.Introspection;

/// <summary>Builds the model with the reader that builds use, which leaves out what is invalid and says why.</summary>
internal sealed class IntrospectionParser
{
    // A running service may list more children than a build accepts in a file.
    private const int MaxElementsAndAttributes = 4 * XmlLimits.Nodes;

    private readonly List<XmlProblem> _problems = [];

    private IntrospectionParser() { }

    public static IntrospectionNode ParseStrictly(string xml)
    {
        var parser = new IntrospectionParser();
        IntrospectionNode node = parser.ReadDocument(xml);
        return parser._problems.Find(IsInvalid) is { } problem ? throw ToException(problem) : node;
    }

    public static IntrospectionNode ParseLeniently(string xml, out IReadOnlyList<XmlException> problems)
    {
        var parser = new IntrospectionParser();
        IntrospectionNode node = parser.ReadDocument(xml);
        problems = [.. parser._problems.Where(problem => problem.Rule.Severity() != XmlSeverity.Info).Select(ToException)];
        return node;
    }

    private static bool IsInvalid(XmlProblem problem) =>
        problem.Rule is XmlRule.Repaired or XmlRule.InvalidInterface or XmlRule.InvalidMember;

    private static XmlException ToException(XmlProblem problem) => new(problem.Message, null, problem.Place.Line, problem.Place.Column);

    private IntrospectionNode ReadDocument(string xml)
    {
        Element root = ElementReader.Read("", xml, _problems, MaxElementsAndAttributes) ?? throw ToException(_problems[^1]);
        Placement.Check(root, _problems);
        return root.Name switch
        {
            "node" => ReadNode(root),
            "interface" => new IntrospectionNode(interfaces: ReadInterfaces([root])),
            _ => throw new XmlException(
                $"The root element is {XmlProblem.Quote(root.LocalName)}, not 'node' or 'interface'.",
                null,
                root.Place.Line,
                root.Place.Column
            ),
        };
    }

    private IntrospectionNode ReadNode(Element node) =>
        new(
            node.Attributes.GetValueOrDefault("name"),
            ReadInterfaces(node.ChildrenNamed("interface")),
            node.ChildrenNamed("node").Select(ReadNode)
        );

    private IEnumerable<IntrospectionInterface> ReadInterfaces(IEnumerable<Element> elements)
    {
        SourceInterface[] all = [.. elements.Select(DocumentReader.ReadInterface)];
        _problems.AddRange(all.SelectMany(found => found.Problems));
        return all.Where(found => found.HasValidName).Select(IntrospectionModels.From);
    }
}
