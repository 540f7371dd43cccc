using DBusGen.Generator.Xml.Documents;
using DBusGen.Validation;

namespace DBusGen.Generator.Xml.Reading;

/// <summary>Reads one introspection file. It never throws on bad input: the document lists what is wrong.</summary>
internal sealed class DocumentReader
{
    private readonly List<SourceInterface> _interfaces = [];
    private readonly List<SourceType> _types = [];
    private readonly List<SourceInclude> _includes = [];
    private readonly List<XmlProblem> _problems = [];

    private DocumentReader() { }

    public static SourceDocument Read(string path, byte[] bytes)
    {
        var reader = new DocumentReader();
        return reader.ReadText(path, XmlDecoder.Decode(path, bytes, reader._problems));
    }

    public static SourceDocument Read(string path, string text) => new DocumentReader().ReadText(path, text);

    public static SourceInterface ReadInterface(Element element)
    {
        string name = element["name"] ?? "";
        var result = new SourceInterface(name, element.Place, NotesReader.Read(element, GtkDocComment.Before(element)?.Description));
        if (NameRules.CheckInterface(name.AsSpan()) is { } brokenRule)
        {
            string message = $"The interface {XmlProblem.Quote(name)} is left out because its name is invalid: {brokenRule}.";
            return result with { HasValidName = false, Problems = [new(XmlRule.InvalidInterface, element.Place, message)] };
        }

        return ReadContent(result, [.. element.Children]);
    }

    private static SourceInclude ReadInclude(Element element) => new(element["href"] ?? "", element.Place, element["xpointer"] is not null);

    private static SourceInterface ReadContent(SourceInterface owner, Element[] children)
    {
        List<XmlProblem> problems = [];
        var members = new MemberReader(owner.Notes, problems);
        return owner with
        {
            Members = [.. children.Select(members.Read).OfType<SourceMember>()],
            Types = [.. children.Select(child => TelepathyTypeReader.Read(child, problems)).OfType<SourceType>()],
            Includes = [.. children.Where(child => child.Name == "xi:include").Select(ReadInclude)],
            Problems = [.. problems],
        };
    }

    private static IEnumerable<(MemberKind, string, string)> Shapes(SourceInterface owner) =>
        owner.Members.Select(member => (member.Kind, member.Name, member.Shape));

    // GtkBuilder files also have <interface> as their root, with no name and no members.
    private static bool IsIntrospection(Element root) =>
        root.Name switch
        {
            "node" => true,
            "interface" => root["name"] is not null || root.Children.Any(child => child.Name is "method" or "signal"),
            _ => root.Name.StartsWith("tp:", StringComparison.Ordinal),
        };

    private SourceDocument ReadText(string path, string text)
    {
        var root = ElementReader.Read(path, text, _problems);
        if (root is not null && !IsIntrospection(root))
        {
            string message =
                $"The file is not D-Bus introspection data, so nothing is generated from it: its root is <{XmlProblem.Printable(root.LocalName)}>, "
                + "not <node>, a named <interface> or <tp:spec>.";
            return new SourceDocument(path)
            {
                Fragment = MemberReader.KindOf(root) is null
                    ? null
                    : ReadContent(new SourceInterface("", root.Place, SourceNotes.None), [root]),
                Problems = [new(XmlRule.NotIntrospection, root.Place, message)],
            };
        }

        if (root is not null)
        {
            Placement.Check(root, _problems);
            ReadSiblings([root], depth: 0);
        }

        return new SourceDocument(path)
        {
            Interfaces = [.. _interfaces],
            Children = [.. root?.ChildrenNamed("node").Select(child => child["name"]) ?? []],
            Types = [.. _types],
            Includes = [.. _includes],
            Problems = [.. _problems],
        };
    }

    private void ReadSiblings(IEnumerable<Element> elements, int depth)
    {
        Dictionary<string, SourceInterface> siblings = [];
        foreach (var element in elements)
        {
            if (element.Name == "interface")
            {
                _interfaces.Add(NoteRepetition(ReadInterface(element) with { IsOfChild = depth > 1 }, siblings));
            }
            else if (element.Name == "xi:include")
            {
                _includes.Add(ReadInclude(element));
            }
            else if (TelepathyTypeReader.Read(element, _problems) is { } type)
            {
                _types.Add(type);
            }
            else if (element.Name is "node" or "tp:spec" or "tp:section" or "tp:generic-types")
            {
                ReadSiblings(element.Children, depth + 1);
            }
        }
    }

    // Different objects may show different parts of an interface, but one object cannot have it twice.
    private static SourceInterface NoteRepetition(SourceInterface current, Dictionary<string, SourceInterface> siblings)
    {
        bool differs =
            siblings.TryGetValue(current.Name, out var previous)
            && !new HashSet<(MemberKind, string, string)>(Shapes(previous)).SetEquals(Shapes(current));
        siblings[current.Name] = current;
        if (!differs)
        {
            return current;
        }

        string message =
            $"The interface '{current.Name}' is already in this node, at {previous!.Place}, with other members. The two are merged.";
        return current with
        {
            Problems = [new(XmlRule.RepeatedInterface, current.Place, message) { OtherPlace = previous.Place }, .. current.Problems],
        };
    }
}
