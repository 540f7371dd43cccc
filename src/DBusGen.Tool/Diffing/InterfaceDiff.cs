using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Tool.Diffing;

/// <summary>Judges changes by what travels on the wire.</summary>
internal static class InterfaceDiff
{
    public static IEnumerable<Change> Compare(Dictionary<string, SourceInterface> before, Dictionary<string, SourceInterface> after) =>
        before
            .Keys.Union(after.Keys)
            .Order(StringComparer.Ordinal)
            .SelectMany(
                name => Compare(before.GetValueOrDefault(name), after.GetValueOrDefault(name)),
                (name, change) => new Change(change.IsBreaking, name, change.Text)
            );

    private static IEnumerable<(bool IsBreaking, string Text)> Compare(SourceInterface? before, SourceInterface? after)
    {
        if (before is null || after is null)
        {
            return [after is null ? (true, "interface was removed") : (false, "interface was added")];
        }

        var old = before.Members.ToLookup(member => (member.Kind, member.Name));
        var current = after.Members.ToLookup(member => (member.Kind, member.Name));
        return CompareDeprecation("interface", before.Notes, after.Notes)
            .Concat(
                old.Concat(current)
                    .Select(group => group.Key)
                    .Distinct()
                    .SelectMany(key => CompareNamesakes([.. old[key]], [.. current[key]]))
            );
    }

    private static IEnumerable<(bool, string)> CompareNamesakes(List<SourceMember> before, List<SourceMember> after)
    {
        if (before is [var old] && after is [var current])
        {
            return CompareMember(old, current);
        }

        // Overloads are told apart by what they take.
        return
        [
            .. before.SelectMany(member =>
                after.Find(other => other.Signature == member.Signature) is { } twin
                    ? CompareMember(member, twin)
                    : [(true, $"{member.Description}, which {member.Shape}, was removed")]
            ),
            .. after
                .ExceptBy(before.Select(member => member.Signature), member => member.Signature)
                .Select(member => (false, $"{member.Description}, which {member.Shape}, was added")),
        ];
    }

    private static IEnumerable<(bool, string)> CompareMember(SourceMember before, SourceMember after)
    {
        string subject = before.Description;
        if (before.Shape != after.Shape)
        {
            yield return (true, $"{subject} {before.Shape}, but now {after.Shape}");
            yield break;
        }

        if ((before.CanRead, before.CanWrite) != (after.CanRead, after.CanWrite))
        {
            yield return (
                (before.CanRead && !after.CanRead) || (before.CanWrite && !after.CanWrite),
                $"{subject} was {Access(before)}, but is now {Access(after)}"
            );
        }

        if (before.CanRead && after.CanRead && before.EmitsChanged != after.EmitsChanged)
        {
            yield return (
                !KeepsPromise(before.EmitsChanged, after.EmitsChanged),
                $"{subject} had EmitsChangedSignal {Mode(before)}, but now has {Mode(after)}"
            );
        }

        // A client that never waited for a reply does not mind getting one.
        if (IsNoReply(before) != IsNoReply(after))
        {
            yield return (IsNoReply(after), $"{subject} is {(IsNoReply(after) ? "now" : "no longer")} NoReply");
        }

        foreach (var (old, current) in before.Arguments.Concat(before.Results).Zip(after.Arguments.Concat(after.Results)))
        {
            if (old.Name is not null && current.Name is not null && old.Name != current.Name)
            {
                yield return (false, $"{subject} renamed its argument {XmlProblem.Quote(old.Name)} to {XmlProblem.Quote(current.Name)}");
            }
        }

        foreach (var change in CompareDeprecation(subject, before.Notes, after.Notes))
        {
            yield return change;
        }
    }

    private static IEnumerable<(bool IsBreaking, string Text)> CompareDeprecation(string subject, SourceNotes before, SourceNotes after) =>
        before.IsDeprecated == after.IsDeprecated ? [] : [(false, $"{subject} is {(after.IsDeprecated ? "now" : "no longer")} deprecated")];

    /// <summary>Whether a client that caches as the old mode allowed still has the right value.</summary>
    private static bool KeepsPromise(EmitsChanged before, EmitsChanged after) =>
        before == EmitsChanged.False || after == EmitsChanged.Const || (before, after) == (EmitsChanged.Invalidates, EmitsChanged.True);

    private static bool IsNoReply(SourceMember member) => member.Notes.Keyword(AnnotationModel.NoReply) == "TRUE";

    private static string Mode(SourceMember member) => $"'{member.EmitsChanged.ToString().ToLowerInvariant()}'";

    private static string Access(SourceMember member) =>
        !member.CanWrite ? "read-only"
        : member.CanRead ? "read-write"
        : "write-only";
}
