using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Binding;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Generator.Xml.Reading;

namespace DBusGen.Generator.Tests.Xml;

/// <summary>Short ways to write XML and to bind it without a compiler.</summary>
internal static class Samples
{
    public const string Telepathy = "xmlns:tp='http://telepathy.freedesktop.org/wiki/DbusSpec#extensions-v0'";

    public static string Interface(string members, string name = "org.example.Player") =>
        $"<interface name='{name}' {Telepathy}>{members}</interface>";

    public static string Node(params string[] names) => $"<node>{string.Concat(names.Select(name => Interface("", name)))}</node>";

    public static string Property(string name, string type = "s", string access = "read") =>
        $"<property name='{name}' type='{type}' access='{access}'/>";

    public static string Annotation(string name, string value) => $"<annotation name='{name}' value='{value}'/>";

    /// <param name="path">The file.</param>
    /// <param name="xml">Its text.</param>
    /// <param name="metadata">As in <c>Namespace:My|Generate:Proxy</c>.</param>
    public static XmlItem Item(string path, string xml, string metadata = "Namespace:") =>
        new(DocumentReader.Read(path, xml), OptionsParser.ParseItems(metadata).Single());

    public static XmlBindings Bind(string xml, string metadata = "Namespace:") => Bind(Item("/p/a.xml", xml, metadata));

    public static XmlBindings Bind(params XmlItem[] items) => XmlBinder.Bind(items);

    public static IEnumerable<string> TypeNames(this XmlBindings bindings) => bindings.Units.Select(unit => unit.Declaration.Name.FullName);

    public static IEnumerable<InterfaceModel> Interfaces(this XmlBindings bindings) =>
        bindings.Units.Select(unit => unit.Binding?.Interface).OfType<InterfaceModel>();

    /// <summary>The only interface, of input that has no problem.</summary>
    public static InterfaceModel Model(this XmlBindings bindings)
    {
        Assert.Empty(bindings.Problems);
        return Assert.Single(bindings.Interfaces());
    }

    public static XmlProblem Problem(this XmlBindings bindings, XmlRule rule)
    {
        var problem = Assert.Single(bindings.Problems);
        Assert.True(problem.Rule == rule, problem.ToString());
        return problem;
    }
}
