using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Introspection;

/// <summary>Turns what the reader has accepted into the public model.</summary>
internal static class IntrospectionModels
{
    public static IntrospectionInterface From(SourceInterface source) =>
        new(
            source.Name,
            methods: MembersOf(source, MemberKind.Method)
                .Select(method => new IntrospectionMethod(method.Name, From(method.Arguments), From(method.Results), From(method.Notes))),
            signals: MembersOf(source, MemberKind.Signal)
                .Select(signal => new IntrospectionSignal(signal.Name, From(signal.Arguments), From(signal.Notes))),
            properties: MembersOf(source, MemberKind.Property)
                .Select(property => new IntrospectionProperty(property.Name, property.Signature, AccessOf(property), From(property.Notes))),
            annotations: From(source.Notes)
        );

    private static IEnumerable<SourceMember> MembersOf(SourceInterface source, MemberKind kind) =>
        source.Members.Where(member => member.Kind == kind);

    private static IEnumerable<IntrospectionArgument> From(EquatableArray<SourceArgument> arguments) =>
        arguments.Select(argument => new IntrospectionArgument(argument.Name, argument.Signature, From(argument.Notes)));

    private static IEnumerable<IntrospectionAnnotation> From(SourceNotes notes) =>
        notes.Annotations.Select(annotation => new IntrospectionAnnotation(annotation.Name, annotation.Value));

    private static IntrospectionAccess AccessOf(SourceMember property) =>
        property switch
        {
            { CanWrite: false } => IntrospectionAccess.Read,
            { CanRead: false } => IntrospectionAccess.Write,
            _ => IntrospectionAccess.ReadWrite,
        };
}
