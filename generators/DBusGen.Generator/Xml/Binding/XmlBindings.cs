using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>A type to declare and, for an interface, its proxy and stub.</summary>
internal sealed record XmlUnit(Declaration Declaration, BindingModel? Binding = null);

/// <summary>Everything that a set of items gives.</summary>
/// <param name="unitsByPath">The units, under the first file that describes each.</param>
/// <param name="problems">What is wrong, by file and position.</param>
internal sealed class XmlBindings(ILookup<string, XmlUnit> unitsByPath, EquatableArray<XmlProblem> problems)
{
    public IEnumerable<XmlUnit> Units => unitsByPath.SelectMany(units => units);

    public EquatableArray<XmlProblem> Problems => problems;

    public EquatableArray<XmlUnit> UnitsOf(string path) => [.. unitsByPath[path]];
}
