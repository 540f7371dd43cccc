using DBusGen.Generator.Model;
using static DBusGen.Generator.Naming.Literals;

namespace DBusGen.Generator.Emit;

/// <summary>The introspection data that a stub serves.</summary>
internal static class IntrospectionText
{
    /// <summary>The <c>interface</c> element, indented by two and ending in a line break.</summary>
    public static string Of(InterfaceModel model) => string.Concat(Lines(model).Select(line => $"  {line}\n"));

    private static IEnumerable<string> Lines(InterfaceModel model) =>
        Element(
            "interface",
            $" name={XmlAttribute(model.WireName)}",
            [
                .. Annotations(model, null),
                .. model.Methods.SelectMany(Method),
                .. model.Signals.SelectMany(Signal),
                .. model.Properties.SelectMany(property => Property(property, model)),
            ]
        );

    private static IEnumerable<string> Method(MethodModel method) =>
        Element(
            "method",
            $" name={XmlAttribute(method.WireName)}",
            [
                .. method.Parameters.SelectMany(argument => Argument(argument, " direction=\"in\"")),
                .. method.Results.SelectMany(argument => Argument(argument, " direction=\"out\"")),
                .. Annotations(method, method.IsNoReply ? new AnnotationModel(AnnotationModel.NoReply, "true") : null),
            ]
        );

    private static IEnumerable<string> Signal(SignalModel signal) =>
        Element(
            "signal",
            $" name={XmlAttribute(signal.WireName)}",
            [.. signal.Arguments.SelectMany(argument => Argument(argument, "")), .. Annotations(signal, null)]
        );

    private static IEnumerable<string> Property(PropertyModel property, InterfaceModel owner)
    {
        string inherited = owner.Annotations.FirstOrDefault(annotation => annotation.Name == AnnotationModel.EmitsChangedSignal)?.Value
            ?? "true";

        if (ServedMode(property) is var served && served != property.EmitsChanged)
        {
            property = property with
            {
                EmitsChanged = served,
                Annotations = [.. property.Annotations.Where(annotation => annotation.Name != AnnotationModel.EmitsChangedSignal)],
            };
        }

        string emits = property.EmitsChanged.ToString().ToLowerInvariant();
        return Element(
            "property",
            $" name={XmlAttribute(property.WireName)} type=\"{property.Type.Signature}\" access=\"{(property.CanRead ? "read" : "")}{(property.CanWrite ? "write" : "")}\"",
            [.. Annotations(property, emits == inherited ? null : new AnnotationModel(AnnotationModel.EmitsChangedSignal, emits))]
        );
    }

    /// <summary>
    /// The change mode that the stub really follows, which can differ from the declared one: it sends no unreadable or async value.
    /// </summary>
    private static EmitsChanged ServedMode(PropertyModel property) =>
        property switch
        {
            { CanRead: false, EmitsChanged: EmitsChanged.True or EmitsChanged.Invalidates } => EmitsChanged.False,
            { AsyncGetter: not null, EmitsChanged: EmitsChanged.True } => EmitsChanged.Invalidates,
            _ => property.EmitsChanged,
        };

    private static IEnumerable<string> Argument(ArgumentModel argument, string direction) =>
        Element(
            "arg",
            $"{(argument.WireName is { } name ? $" name={XmlAttribute(name)}" : "")} type=\"{argument.Type.Signature}\"{direction}",
            [.. argument.Annotations.Select(Annotation)]
        );

    private static IEnumerable<string> Annotations(ElementModel element, AnnotationModel? implied)
    {
        AnnotationModel? deprecated = element.IsDeprecated ? new AnnotationModel(AnnotationModel.Deprecated, "true") : null;
        IEnumerable<AnnotationModel> added = new[] { implied, deprecated }
            .OfType<AnnotationModel>()
            .Where(annotation => element.Annotations.All(stated => stated.Name != annotation.Name));
        return element.Annotations.Concat(added).Select(Annotation);
    }

    private static string Annotation(AnnotationModel annotation) =>
        $"<annotation name={XmlAttribute(annotation.Name)} value={XmlAttribute(annotation.Value)}/>";

    private static IEnumerable<string> Element(string tag, string attributes, List<string> children) =>
        children.Count == 0 ? [$"<{tag}{attributes}/>"] : [$"<{tag}{attributes}>", .. children.Select(line => $"  {line}"), $"</{tag}>"];
}
