using DBusGen.Introspection;

namespace DBusGen.Tool.Tests.Support;

/// <summary>Interfaces as sorted lines, for comparing.</summary>
internal static class Outline
{
    public static bool IsOwn(IntrospectionInterface item) =>
        item.Name.Replace("org.freedesktop.DBus.", "") is not ("Peer" or "Introspectable" or "Properties" or "ObjectManager");

    public static List<string> Of(string xml, bool detailed = false) => Of(Flatten(IntrospectionNode.Parse(xml)).Where(IsOwn), detailed);

    /// <param name="interfaces">The interfaces.</param>
    /// <param name="detailed">Adds argument names and annotations to the signatures.</param>
    public static List<string> Of(IEnumerable<IntrospectionInterface> interfaces, bool detailed = false)
    {
        return [.. interfaces.SelectMany(Lines, (item, line) => $"{item.Name}{line}").Distinct().Order(StringComparer.Ordinal)];

        IEnumerable<string> Lines(IntrospectionInterface item) =>
            [
                Notes(item.Annotations),
                .. item.Methods.Select(method =>
                    $" method {method.Name}({Arguments(method.InArguments)}) {Arguments(method.OutArguments)}".TrimEnd()
                    + Notes(method.Annotations)
                ),
                .. item.Signals.Select(signal => $" signal {signal.Name}({Arguments(signal.Arguments)}){Notes(signal.Annotations)}"),
                .. item.Properties.Select(property =>
                    $" property {property.Name} {property.Signature} {property.Access}{Notes(property.Annotations)}"
                ),
            ];

        string Arguments(IEnumerable<IntrospectionArgument> arguments) =>
            string.Join(
                ", ",
                arguments.Select(argument =>
                    detailed ? $"{argument.Signature} {argument.Name}{Notes(argument.Annotations)}" : argument.Signature
                )
            );

        string Notes(IEnumerable<IntrospectionAnnotation> annotations) =>
            detailed ? string.Concat(annotations.Select(note => $" [{note.Name}={note.Value}]").Order()) : "";
    }

    private static IEnumerable<IntrospectionInterface> Flatten(IntrospectionNode node) =>
        node.Interfaces.Concat(node.Children.SelectMany(Flatten));
}
