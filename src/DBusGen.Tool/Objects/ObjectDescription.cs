using DBusGen.Generator.Xml.Binding;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Tool.Objects;

/// <summary>What an object says that it has. It finds interfaces and members by the short names that people type.</summary>
internal sealed class ObjectDescription
{
    private const int MaxCandidates = 30;

    private readonly ObjectPath _path;

    public ObjectDescription(ObjectPath path, SourceDocument document)
    {
        _path = path;
        Interfaces = [.. document.Interfaces.Where(found => found.HasValidName && !found.IsOfChild)];
        Children = [.. document.Children.Select(name => FindChild(path, name)).OfType<ObjectPath>()];
        Problems =
        [
            .. document
                .Problems.Concat(Interfaces.SelectMany(found => found.Problems))
                .Where(problem => problem.Rule.Severity() != XmlSeverity.Info),
        ];
        Failure = document.IsUnreadable ? Problems[^1].Message : null;
    }

    public ObjectDescription(ObjectPath path, string failure) => (_path, Failure) = (path, failure);

    public IReadOnlyList<SourceInterface> Interfaces { get; } = [];

    public IEnumerable<SourceInterface> OwnInterfaces => Interfaces.Where(found => IsOwn(found.Name));

    public IReadOnlyList<ObjectPath> Children { get; } = [];

    public IReadOnlyList<XmlProblem> Problems { get; } = [];

    /// <summary>Why the object could not be introspected, if so.</summary>
    public string? Failure { get; }

    public IEnumerable<Member> Members => Interfaces.SelectMany(found => found.Members.Select(member => new Member(found.Name, member)));

    public static bool IsOwn(string interfaceName) => !XmlBinder.StandardInterfaces.Contains(interfaceName);

    /// <summary>The specification wants a relative name, but some services give the whole path.</summary>
    public static ObjectPath? FindChild(ObjectPath parent, string? name)
    {
        string path = name is ['/', ..] ? name : $"{parent.Value.TrimEnd('/')}/{name}";
        return ObjectPath.TryParse(path, out ObjectPath child) && child.IsWithin(parent) ? child : (ObjectPath?)null;
    }

    /// <summary>The interfaces with this name, or else those whose names end with it, as in <c>Device1</c>.</summary>
    public SourceInterface[] FindInterfaces(string text) =>
        Interfaces.Any(found => found.Name == text)
            ? [.. Interfaces.Where(found => found.Name == text)]
            : [.. Interfaces.Where(found => found.Name.EndsWith($".{text}", StringComparison.Ordinal))];

    /// <summary>The members that <c>[INTERFACE.]NAME</c> could mean. An object's own <c>Get</c> or <c>Ping</c> wins over the standard one.</summary>
    public Member[] FindMembers(string text, MemberKind? kind)
    {
        (string? interfaceName, string name) = Member.Split(text);
        string[] owners = interfaceName is null ? [] : [.. FindInterfaces(interfaceName).Select(found => found.Name)];
        Member[] all =
        [
            .. Members
                .Where(member => kind is null || member.Source.Kind == kind)
                .Where(member => member.Name == text || (member.Name == name && owners.Contains(member.Interface)))
                .DistinctBy(member => (member.FullName, member.Source.Kind, member.Source.Signature)),
        ];
        return all.Any(member => IsOwn(member.Interface)) ? [.. all.Where(member => IsOwn(member.Interface))] : all;
    }

    /// <summary>Throws, with the candidates, unless there is exactly one.</summary>
    public Member Choose(string text, MemberKind kind, Member[] matches) =>
        matches switch
        {
            [var only] => only,
            [] => throw Unknown(text, kind),
            _ when matches.DistinctBy(match => match.FullName).Count() == 1 => throw Fail(
                $"'{text}' has several forms. A call chooses one by the number of arguments, or by --signature:",
                matches
            ),
            _ => throw Fail($"'{text}' is in several interfaces of {_path}. Name one:", matches),
        };

    /// <summary>Says what the text is instead, or else lists the candidates and gives the advice.</summary>
    public ToolException Unknown(string text, MemberKind? kind, params string[] advice)
    {
        if (FindInterfaces(text) is [var owner, ..])
        {
            return new ToolException($"{owner.Name} is an interface. Join the member to it with a dot, or give the member alone.");
        }

        if (FindMembers(text, null) is [var other, ..])
        {
            string command = other.Source.Kind switch
            {
                MemberKind.Method => "call",
                MemberKind.Property => "get",
                _ => "monitor",
            };
            return new ToolException($"{other.FullName} is a {other.KindName}. Use 'dbusgen {command}'.");
        }

        return new ToolException([.. ListCandidates(text, kind).Lines, .. advice]);
    }

    /// <summary>For an object that shows no interface of its own.</summary>
    public ToolException Undescribed() =>
        this switch
        {
            { Failure: not null } => new ToolException($"{_path} cannot be introspected: {Failure}"),
            { Children.Count: > 0 } => Fail($"{_path} has no interface of its own. Below it are:", Children),
            _ => new ToolException($"{_path} shows no interface of its own. 'dbusgen tree' lists a service's objects."),
        };

    private ToolException ListCandidates(string text, MemberKind? kind)
    {
        if (!OwnInterfaces.Any())
        {
            return Undescribed();
        }

        if (kind is not { } wanted)
        {
            return Fail($"{_path} has no interface or member '{text}'. Its interfaces are:", Interfaces.Select(found => found.Name));
        }

        string name = Member.Split(text).Name;
        Member[] all = [.. Members.Where(member => member.Source.Kind == wanted && IsOwn(member.Interface))];
        Member[] similar = [.. all.Where(member => member.Name.Contains(name, StringComparison.OrdinalIgnoreCase))];
        string missing = $"{_path} has no {Member.NameOf(wanted)} '{text}'";
        return all is []
            ? new ToolException($"{missing}, nor any other.")
            : Fail($"{missing}. Did you mean one of these?", similar is [] ? all : similar);
    }

    private static ToolException Fail<T>(string problem, IEnumerable<T> candidates)
    {
        string[] lines = [.. candidates.Select(candidate => $"  {candidate}")];
        return lines.Length <= MaxCandidates
            ? new ToolException([problem, .. lines])
            : new ToolException([problem, .. lines[..MaxCandidates], $"  and {lines.Length - MaxCandidates} more"]);
    }
}
