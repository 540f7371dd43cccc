namespace DBusGen.Generator.Xml.Reading;

/// <summary>A comment that starts with <c>Name:</c>, goes on with <c>@argument: text</c> lines, and ends in a description.</summary>
internal sealed class GtkDocComment
{
    private readonly Dictionary<string, List<string>> _tags = [];
    private readonly List<string> _body = [];

    private GtkDocComment(IEnumerable<string> lines)
    {
        List<string> current = _body;
        bool inHeader = true;
        foreach (string line in lines)
        {
            if (inHeader && line is ['@', ..] && line.IndexOf(':') is > 1 and int colon)
            {
                _tags[line[1..colon].Trim()] = current = [line.Remove(0, colon + 1)];
                continue;
            }

            current = line.Length == 0 ? _body : current;
            current.Add(line);
            inHeader &= line.Length == 0 || current != _body;
        }
    }

    public string? Description =>
        DocText.Join([
            Tag("short_description"),
            DocText.FromGtkDoc(string.Join("\n", _body)),
            Tag("since") is { } since ? $"Since: {since}" : null,
        ]);

    public static GtkDocComment? Before(Element element)
    {
        foreach (string comment in element.Comments.Reverse())
        {
            string[] lines = [.. comment.Trim().Split('\n').Select(line => line.Trim())];
            int space = lines[0].IndexOf(' ');
            string title = space < 0 ? lines[0] : lines[0].Remove(space);
            if ((space < 0 || title is [.., ':']) && IsTitleOf(title.TrimEnd(':'), element["name"]))
            {
                lines[0] = lines[0].Remove(0, title.Length).Trim();
                return new GtkDocComment(lines);
            }
        }

        return null;
    }

    public string? Tag(string? name) =>
        name is not null && _tags.TryGetValue(name, out var lines) ? DocText.FromGtkDoc(string.Join("\n", lines)) : null;

    private static bool IsTitleOf(string title, string? name) => title == name || title.Split('.', ':').Last() == name;
}
