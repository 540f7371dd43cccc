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
    private readonly Selector[] _fields = [.. chosen.Options.SelectMany(options => options.Fields)];
    private readonly SortedSet<string> _suppressedWarnings = new(StringComparer.Ordinal);

    /// <summary>The warnings that the user's types chosen so far would raise.</summary>
    public EquatableArray<string> SuppressedWarnings => [.. _suppressedWarnings];

    /// <summary>The names by which metadata can pick a property or an argument.</summary>
    public static string[] NamesOf(SourceInterface owner, SourceMember member, SourceArgument argument)
    {
        string path = $"{owner.Name}.{member.Name}";
        return member.Kind == MemberKind.Property
            ? [path]
            : [$"{path}.{argument.Name ?? $"arg{argument.Position}"}", $"{path}.arg{argument.Position}"];
    }

    public TypeModel Of(SourceMember member, SourceArgument argument)
    {
        TypeModel? bound = _bindings.Length == 0 ? null : FindBound(member, argument);
        TypeModel type = bound
            ?? (
                argument.NamedType is null
                    ? PlainTypes.Of(argument.Signature.AsSpan())
                    : namedTypes.TypeOf(argument, chosen.Owner, chosen.Source.Name, chosen.IsPublic)
            );
        return _fields.Length == 0 ? type : NameFields(type, member, argument);
    }

    private TypeModel NameFields(TypeModel type, SourceMember member, SourceArgument argument)
    {
        string[] names = NamesOf(chosen.Source, member, argument);
        if (selectors.Find(_fields, names) is not { } selector)
        {
            return type;
        }

        TypeModel? named = FieldNames.Parse(selector.Value)!.ApplyTo(type);
        if (named is null)
        {
            string message =
                $"Fields cannot give {XmlProblem.Quote(names[0])} the names {XmlProblem.Quote(selector.Value)}. Its type is '{type.Signature}'. Give one name to each field of a struct that has several, and no type of its own.";
            problems.Add(new(XmlRule.InvalidMetadata, member.Place, message));
        }

        return named ?? type;
    }

    private TypeModel? FindBound(SourceMember member, SourceArgument argument)
    {
        string[] names = NamesOf(chosen.Source, member, argument);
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
