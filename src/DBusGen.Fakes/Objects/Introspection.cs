using System.Xml.Linq;

namespace DBusGen.Fakes.Objects;

/// <summary>Describes an object as introspection XML.</summary>
internal static class Introspection
{
    public static string Describe(IEnumerable<BusInterface> interfaces, IEnumerable<string> children) =>
        new XElement("node", interfaces.Select(Describe), children.Select(child => Named("node", child))).ToString();

    private static XElement Describe(BusInterface part) =>
        Named(
            "interface",
            part.Name,
            part.Methods.Select(method => DescribeMethod(method.Key, method.Value)),
            part.Values.Select(property => DescribeProperty(property.Key, property.Value, part.Setters.ContainsKey(property.Key)))
        );

    private static XElement DescribeMethod(string name, BusMethod method) =>
        Named(
            "method",
            name,
            method.Arguments.Select(type => DescribeArgument(type, "in")),
            method.Results.Select(type => DescribeArgument(type, "out"))
        );

    private static XElement DescribeArgument(string type, string direction) =>
        new("arg", new XAttribute("type", type), new XAttribute("direction", direction));

    private static XElement DescribeProperty(string name, Variant value, bool isWritable) =>
        Named(
            "property",
            name,
            new XAttribute("type", value.Signature.ToString()),
            new XAttribute("access", isWritable ? "readwrite" : "read")
        );

    private static XElement Named(string element, string name, params object?[] content) =>
        new(element, new XAttribute("name", name), content);
}
