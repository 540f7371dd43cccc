using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>Chooses the C# types within one interface: the user's own first, then named ones, then plain ones.</summary>
internal sealed class ArgumentTypes(
    ChosenInterface chosen,
    NamedTypes namedTypes,
    ILookup<string, BoundType> boundTypes,
    SelectorLog selectors,
    List<XmlProblem> problems
)
{
    private readonly Selector[] _bindings = [.. chosen.Options.SelectMany(options => options.Types)];
    private readonly SortedSet<string> _suppressedWarnings = new(StringComparer.Ordinal);

    /// <summary>The warnings that the user's types chosen so far would raise.</summary>
    public EquatableArray<string> SuppressedWarnings => [.. _suppressedWarnings];

    public TypeModel Of(SourceMember member, SourceArgument argument) =>
        (_bindings.Length == 0 ? null : FindBound(member, argument))
        ?? (
            argument.NamedType is null
                ? PlainTypes.Of(argument.Signature.AsSpan())
                : namedTypes.TypeOf(argument, chosen.Owner, chosen.Source.Name, chosen.IsPublic)
        );

    private TypeModel? FindBound(SourceMember member, SourceArgument argument)
    {
        string path = $"{chosen.Source.Name}.{member.Name}";
        string[] names =
            member.Kind == MemberKind.Property
                ? [path]
                : [$"{path}.{argument.Name ?? $"arg{argument.Position}"}", $"{path}.arg{argument.Position}"];
        if (selectors.Find(_bindings, names) is not { } selector)
        {
            return null;
        }

        var bound = boundTypes[selector.Value].FirstOrDefault() ?? new BoundType(selector.Value, null, "C# types are not available here.");
        string? failure = bound switch
        {
            { Type: null } => bound.Failure,
            _ when bound.Type.Signature != argument.Signature =>
                $"The type's signature is '{bound.Type.Signature}', but the XML says '{argument.Signature}'.",
            _ when chosen.IsPublic && !bound.IsPublic => "The bindings are public, so the type must be public too.",
            _ => null,
        };
        if (failure is not null)
        {
            problems.Add(
                new(
                    XmlRule.InvalidBoundType,
                    member.Place,
                    $"Types cannot bind {XmlProblem.Quote(names[0])} to {XmlProblem.Quote(selector.Value)}. {failure}"
                )
            );
            return null;
        }

        _suppressedWarnings.UnionWith(bound.SuppressedWarnings);
        return bound.Type;
    }
}
