using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>Finds the generated interfaces that <c>Objects</c> metadata names.</summary>
internal sealed class ObjectLinks(
    IReadOnlyList<ChosenInterface> interfaces,
    TypeNamer namer,
    SelectorLog selectors,
    List<XmlProblem> problems
)
{
    public ObjectLink? Of(ChosenInterface owner, SourceMember member, SourceArgument argument, TypeModel type)
    {
        string[] names = ObjectLink.Fits(type) ? ArgumentTypes.NamesOf(owner.Source, member, argument) : [];
        if (selectors.Find(owner.Options.SelectMany(options => options.Objects), names) is not { } selector)
        {
            return null;
        }

        List<ChosenInterface> targets = FindTargets(selector.Value, owner);
        string? failure = targets switch
        {
            [] => "No generated interface has that name.",
            [var first, var second, ..] => $"Both '{first.Source.Name}' and '{second.Source.Name}' have that name, so give more of it.",
            [var target] when !target.Generate.HasFlag(GeneratedClasses.Proxy) && owner.Generate.HasFlag(GeneratedClasses.Proxy) =>
                "That interface has no proxy.",
            [{ IsPublic: false }] when owner.IsPublic => "The bindings are public, so those of that interface must be public too.",
            _ => null,
        };
        if (failure is not null)
        {
            problems.Add(
                new(
                    XmlRule.InvalidMetadata,
                    member.Place,
                    $"Objects cannot link {XmlProblem.Quote(names[0])} to {XmlProblem.Quote(selector.Value)}. {failure}"
                )
            );
            return null;
        }

        string stem = namer.StemOf(targets[0]);
        return new ObjectLink(new TypeName(targets[0].Namespace, $"I{stem}"), new TypeName(targets[0].Namespace, $"{stem}Proxy"));
    }

    /// <summary>An interface may be generated for several namespaces. The owner's own comes first.</summary>
    private List<ChosenInterface> FindTargets(string name, ChosenInterface owner) =>
        [
            .. interfaces
                .Where(candidate => new Selector("", name).Matches(candidate.Source.Name))
                .OrderBy(candidate => candidate.Namespace != owner.Namespace)
                .GroupBy(candidate => candidate.Source.Name, (_, copies) => copies.First()),
        ];
}
