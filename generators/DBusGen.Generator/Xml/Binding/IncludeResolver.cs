using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>Resolves <c>xi:include</c> among the project's own files, and never on disk.</summary>
internal sealed class IncludeResolver(IEnumerable<SourceDocument> documents, List<XmlProblem> problems)
{
    private readonly ILookup<string, SourceDocument> _documents = documents.ToLookup(document => Normalize(document.Path));
    private readonly HashSet<string> _included = [];

    public bool IsIncluded(SourceDocument document) => _included.Contains(document.Path);

    /// <summary>
    /// Checks that the includes outside any interface resolve. Nothing is copied from them, since each included file is generated as its
    /// own item.
    /// </summary>
    public void Check(SourceDocument document)
    {
        foreach (var include in document.Includes)
        {
            Find(include);
        }
    }

    /// <summary>Adds the members of the files that the interface includes.</summary>
    public SourceInterface Expand(SourceInterface owner)
    {
        List<SourceMember> members = [.. owner.Members];
        foreach (var include in owner.Includes)
        {
            if (include.IsPartial)
            {
                Report(include, "xpointer is not supported");
            }
            else if (Find(include)?.Fragment is { } fragment)
            {
                members.AddRange(fragment.Members);
                problems.AddRange(fragment.Problems);
            }
        }

        return owner with
        {
            Members = [.. members],
        };
    }

    public static string Folder(string path) => Normalize($"{path}/..");

    public static string Normalize(string path)
    {
        List<string> segments = [];
        foreach (string segment in path.Split('/', '\\').Where(segment => segment is not ("" or ".")))
        {
            if (segment == ".." && segments is [.., not ".."])
            {
                segments.RemoveAt(segments.Count - 1);
            }
            else
            {
                segments.Add(segment);
            }
        }

        return string.Join("/", segments);
    }

    private SourceDocument? Find(SourceInclude include)
    {
        string reference = Uri.UnescapeDataString(include.Reference);
        var target = _documents[Normalize(reference is ['/', ..] ? reference : $"{Folder(include.Place.Path)}/{reference}")]
            .FirstOrDefault();
        if (target is null)
        {
            Report(include, "that file is not a DBusXml item of this project. Add it as one");
            return null;
        }

        _included.Add(target.Path);
        return target;
    }

    private void Report(SourceInclude include, string cause) =>
        problems.Add(
            new(XmlRule.NotIncluded, include.Place, $"The xi:include of {XmlProblem.Quote(include.Reference)} is left out: {cause}.")
        );
}
