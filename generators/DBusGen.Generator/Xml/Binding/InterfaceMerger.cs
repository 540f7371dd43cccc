using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>Makes one interface of all its descriptions. Where they conflict, the first stands.</summary>
internal static class InterfaceMerger
{
    public static SourceInterface Merge(IReadOnlyList<SourceInterface> descriptions, List<XmlProblem> problems)
    {
        List<SourceMember> members = [];
        Dictionary<(MemberKind, string), Dictionary<string, int>> overloads = [];
        foreach (var namesakes in descriptions.SelectMany(description => description.Members.GroupBy(member => (member.Kind, member.Name))))
        {
            if (!overloads.TryGetValue(namesakes.Key, out var known))
            {
                overloads[namesakes.Key] = known = [];
            }

            // Overloads stand side by side in one description. Two descriptions with no form in common disagree.
            if (known.Count > 0 && !namesakes.Any(member => known.ContainsKey(OverloadKey(member))))
            {
                problems.Add(Conflict(descriptions[0].Name, namesakes.First(), members[known.Values.Min()]));
                continue;
            }

            foreach (var member in namesakes)
            {
                if (!known.TryGetValue(OverloadKey(member), out int index))
                {
                    known[OverloadKey(member)] = members.Count;
                    members.Add(member);
                }
                else if (members[index].Shape == member.Shape)
                {
                    members[index] = Merge(members[index], member);
                }
                else
                {
                    problems.Add(Conflict(descriptions[0].Name, member, members[index]));
                }
            }
        }

        return descriptions[0] with
        {
            Members = [.. members],
            Notes = descriptions.Select(description => description.Notes).Aggregate((first, second) => first.Merge(second)),
        };
    }

    private static string OverloadKey(SourceMember member) => member.Kind == MemberKind.Property ? "" : member.Signature;

    private static SourceMember Merge(SourceMember first, SourceMember second) => first with
    {
        Notes = first.Notes.Merge(second.Notes),
        Arguments = Merge(first.Arguments, second.Arguments),
        Results = Merge(first.Results, second.Results),
        CanRead = first.CanRead || second.CanRead,
        CanWrite = first.CanWrite || second.CanWrite,
        EmitsChanged = first.EmitsChanged == EmitsChanged.True && first.Notes.Keyword(AnnotationModel.EmitsChangedSignal) is null ? second.EmitsChanged : first.EmitsChanged,
    };

    private static EquatableArray<SourceArgument> Merge(EquatableArray<SourceArgument> first, EquatableArray<SourceArgument> second) =>
        [.. first.Zip(second, (a, b) => a with { Name = a.Name ?? b.Name, NamedType = a.NamedType ?? b.NamedType, Notes = a.Notes.Merge(b.Notes) })];

    private static XmlProblem Conflict(string interfaceName, SourceMember later, SourceMember earlier) =>
        new(XmlRule.Conflict, later.Place, $"The {later.Description} of '{interfaceName}' {later.Shape} at {later.Place}, but {earlier.Shape} at {earlier.Place}.")
        {
            OtherPlace = earlier.Place,
        };
}
