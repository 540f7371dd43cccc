using DBusGen.Generator.Xml.Documents;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace DBusGen.Generator.Xml.Compiler;

/// <summary>Turns problems into the compiler's diagnostics.</summary>
internal static class XmlDiagnostics
{
    private static readonly Dictionary<XmlRule, DiagnosticDescriptor> Descriptors = new Dictionary<XmlRule, string>
    {
        [XmlRule.Malformed] = "The file is not well-formed XML",
        [XmlRule.OverLimit] = "The file is past a limit",
        [XmlRule.NotIntrospection] = "The file is not introspection data",
        [XmlRule.Repaired] = "Unescaped text was read as plain text",
        [XmlRule.UnknownEncoding] = "The file's encoding is unknown",
        [XmlRule.NotIncluded] = "Included content is left out",
        [XmlRule.InvalidInterface] = "An interface is left out",
        [XmlRule.InvalidMember] = "A member is left out",
        [XmlRule.UnknownDirection] = "An unknown direction is read as 'in'",
        [XmlRule.Conflict] = "Two descriptions of a member conflict",
        [XmlRule.MissingFile] = "The file cannot be read",
        [XmlRule.InvalidMetadata] = "Item metadata is invalid",
        [XmlRule.InvalidBoundType] = "A type cannot be bound",
        [XmlRule.RepeatedInterface] = "A node has an interface twice",
        [XmlRule.InvalidNamedType] = "A named type is left out",
        [XmlRule.Misplaced] = "An element is out of place",
        [XmlRule.TiedXmlNotFound] = "The XML for an interface is not found",
        [XmlRule.DisagreesWithXml] = "An interface disagrees with its XML",
    }.ToDictionary(
        pair => pair.Key,
        pair => new DiagnosticDescriptor(pair.Key.Id(), pair.Value, "{0}", "DBusGen", SeverityOf(pair.Key), isEnabledByDefault: true)
    );

    public static DiagnosticDescriptor Describe(XmlRule rule) => Descriptors[rule];

    public static Diagnostic Create(XmlProblem problem) =>
        Create(problem.Rule, LocationOf(problem.Place), problem.Message, problem.OtherPlace);

    public static Diagnostic Create(XmlRule rule, Location location, string message, Place? otherPlace = null) =>
        Diagnostic.Create(Descriptors[rule], location, additionalLocations: otherPlace is { } other ? [LocationOf(other)] : [], message);

    private static DiagnosticSeverity SeverityOf(XmlRule rule) =>
        rule.Severity() switch
        {
            XmlSeverity.Error => DiagnosticSeverity.Error,
            XmlSeverity.Warning => DiagnosticSeverity.Warning,
            _ => DiagnosticSeverity.Info,
        };

    private static Location LocationOf(Place place)
    {
        var position = new LinePosition(place.Line - 1, place.Column - 1);
        return Location.Create(place.Path, default, new LinePositionSpan(position, position));
    }
}
