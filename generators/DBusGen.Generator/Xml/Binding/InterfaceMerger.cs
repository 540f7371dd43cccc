using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>Makes one interface of all its descriptions. Where they conflict, the first stands.</summary>
internal static class InterfaceMerger
{
    public static SourceInterface Merge(IReadOnlyList<SourceInterface> descriptions, List<XmlProblem> problems)
    {
        // Each inner list holds the descriptions of one member.
        List<List<SourceMember>> members = [];
        Dictionary<(MemberKind, string), Dictionary<string, List<SourceMember>>> overloads = [];
        foreach (var namesakes in descriptions.SelectMany(description => description.Members.GroupBy(member => (member.Kind, member.Name))))
        {
            if (!overloads.TryGetValue(namesakes.Key, out var known))
            {
                overloads[namesakes.Key] = known = [];
            }

            // Overloads stand side by side in one description. Two descriptions with no form in common disagree.
            if (known.Count > 0 && !namesakes.Any(member => known.ContainsKey(OverloadKey(member))))
            {
                problems.Add(Conflict(descriptions[0].Name, namesakes.First(), known.Values.First()[0]));
                continue;
            }

            foreach (var member in namesakes)
            {
                if (!known.TryGetValue(OverloadKey(member), out var copies))
                {
                    members.Add(known[OverloadKey(member)] = [member]);
                }
                else if (copies[0].Shape == member.Shape)
                {
                    copies.Add(member);
                }
                else
                {
                    problems.Add(Conflict(descriptions[0].Name, member, copies[0]));
                }
            }
        }

        return descriptions[0] with
        {
            Members = [.. members.Select(Merge)],
            Notes = SourceNotes.Merge([.. descriptions.Select(description => description.Notes)]),
        };
    }

    private static string OverloadKey(SourceMember member) => member.Kind == MemberKind.Property ? "" : member.Signature;

    private static SourceMember Merge(List<SourceMember> copies) =>
        copies is [var only]
            ? only
            : copies[0] with
            {
                Notes = SourceNotes.Merge([.. copies.Select(copy => copy.Notes)]),
                Arguments = [.. copies[0].Arguments.Select((_, index) => Merge([.. copies.Select(copy => copy.Arguments[index])]))],
                Results = [.. copies[0].Results.Select((_, index) => Merge([.. copies.Select(copy => copy.Results[index])]))],
                CanRead = copies.Any(copy => copy.CanRead),
                CanWrite = copies.Any(copy => copy.CanWrite),
                EmitsChanged = (
                    copies.Find(copy =>
                        copy.EmitsChanged != EmitsChanged.True || copy.Notes.Keyword(AnnotationModel.EmitsChangedSignal) is not null
                    ) ?? copies[0]
                ).EmitsChanged,
            };

    private static SourceArgument Merge(List<SourceArgument> copies) =>
        copies[0] with
        {
            Name = copies.Find(copy => copy.Name is not null)?.Name,
            NamedType = copies.Find(copy => copy.NamedType is not null)?.NamedType,
            Notes = SourceNotes.Merge([.. copies.Select(copy => copy.Notes)]),
        };

    private static XmlProblem Conflict(string interfaceName, SourceMember later, SourceMember earlier) =>
        new(
            XmlRule.Conflict,
            later.Place,
            $"The {later.Description} of '{interfaceName}' {later.Shape} at {later.Place}, but {earlier.Shape} at {earlier.Place}."
        )
        {
            OtherPlace = earlier.Place,
        };
}
