using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Xml.Documents;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace DBusGen.Generator.Xml.Compiler;

/// <summary>Turns problems into the compiler's diagnostics.</summary>
internal static class XmlDiagnostics
{
    public static DiagnosticDescriptor Describe(XmlRule rule) => Rules.Xml.Single(descriptor => descriptor.Id == rule.Id());

    public static Diagnostic Create(XmlProblem problem) =>
        Create(problem.Rule, LocationOf(problem.Place), problem.Message, problem.OtherPlace);

    public static Diagnostic Create(XmlRule rule, Location location, string message, Place? otherPlace = null) =>
        Diagnostic.Create(Describe(rule), location, additionalLocations: otherPlace is { } other ? [LocationOf(other)] : [], message);

    private static Location LocationOf(Place place)
    {
        var position = new LinePosition(place.Line - 1, place.Column - 1);
        return Location.Create(place.Path, default, new LinePositionSpan(position, position));
    }
}
