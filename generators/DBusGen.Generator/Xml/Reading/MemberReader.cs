using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Validation;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>Reads the members of one interface, and leaves out those that cannot exist on a bus.</summary>
internal sealed class MemberReader(SourceNotes interfaceNotes, List<XmlProblem> problems)
{
    public static MemberKind? KindOf(Element element) =>
        element.Name switch
        {
            "method" => MemberKind.Method,
            "property" => MemberKind.Property,
            "signal" => MemberKind.Signal,
            _ => null,
        };

    /// <summary>Returns null for an element that is not a member, or not a valid one.</summary>
    public SourceMember? Read(Element element)
    {
        if (KindOf(element) is not { } kind)
        {
            return null;
        }

        string name = element["name"] ?? "";
        var comment = GtkDocComment.Before(element);
        var member = new SourceMember(kind, name, element.Place, NotesReader.Read(element, comment?.Description));
        if ((kind == MemberKind.Property ? NameRules.CheckProperty(name.AsSpan()) : NameRules.CheckMember(name.AsSpan())) is { } brokenRule)
        {
            return LeaveOut(member, element, $"its name is invalid: {brokenRule}");
        }

        return kind == MemberKind.Property ? ReadProperty(member, element) : ReadArguments(member, element, comment);
    }

    private static string? CheckType(Element element) =>
        element["type"] switch
        {
            null => "has no type",
            var type when SignatureRules.CheckSingle(type.AsSpan()) is { } brokenRule =>
                $"has the invalid type {XmlProblem.Quote(type)}: {brokenRule}",
            _ => null,
        };

    private SourceMember? ReadProperty(SourceMember member, Element element)
    {
        if (CheckType(element) is { } typeProblem)
        {
            return LeaveOut(member, element, $"it {typeProblem}");
        }

        string access = string.Concat((element["access"] ?? "read").Where(char.IsLetter)).ToUpperInvariant();
        if (access is not ("READ" or "READONLY" or "WRITE" or "WRITEONLY" or "READWRITE"))
        {
            return LeaveOut(member, element, $"its access {XmlProblem.Quote(element["access"]!)} is not 'read', 'write' or 'readwrite'");
        }

        return member with
        {
            Arguments = [new SourceArgument(null, element["type"]!, element["tp:type"], SourceNotes.None)],
            CanRead = access.Contains("READ"),
            CanWrite = access.Contains("WRITE"),
            EmitsChanged = (
                member.Notes.Keyword(AnnotationModel.EmitsChangedSignal) ?? interfaceNotes.Keyword(AnnotationModel.EmitsChangedSignal)
            ) switch
            {
                null or "TRUE" => EmitsChanged.True,
                "INVALIDATES" => EmitsChanged.Invalidates,
                "CONST" => EmitsChanged.Const,

                // An unknown value promises nothing, and never caching is always correct.
                _ => EmitsChanged.False,
            },
        };
    }

    private SourceMember? ReadArguments(SourceMember member, Element element, GtkDocComment? comment)
    {
        List<SourceArgument> arguments = [];
        List<SourceArgument> results = [];
        foreach (var child in element.ChildrenNamed("arg"))
        {
            int position = arguments.Count + results.Count;
            if (CheckType(child) is { } typeProblem)
            {
                return LeaveOut(member, child, $"its argument {XmlProblem.Quote(child["name"] ?? $"arg{position}")} {typeProblem}");
            }

            var notes = NotesReader.Read(child, comment?.Tag(child["name"]));
            (member.Kind == MemberKind.Method && IsOut(child) ? results : arguments).Add(
                new(child["name"], child["type"]!, child["tp:type"], notes) { Position = position }
            );
        }

        member = member with { Arguments = [.. arguments], Results = [.. results] };
        return (SignatureRules.Check(member.Signature.AsSpan()) ?? SignatureRules.Check(member.OutSignature.AsSpan())) is { } brokenRule
            ? LeaveOut(member, element, $"its signature is invalid: {brokenRule}")
            : member;
    }

    private bool IsOut(Element argument)
    {
        string? direction = argument["direction"]?.ToUpperInvariant();
        if (direction is not (null or "IN" or "OUT"))
        {
            problems.Add(
                new(
                    XmlRule.UnknownDirection,
                    argument.Place,
                    $"The direction {XmlProblem.Quote(argument["direction"]!)} is neither 'in' nor 'out', and is read as 'in'."
                )
            );
        }

        return direction == "OUT";
    }

    private SourceMember? LeaveOut(SourceMember member, Element culprit, string cause)
    {
        problems.Add(new(XmlRule.InvalidMember, culprit.Place, $"The {member.Description} is left out because {cause}."));
        return null;
    }
}
