using DBusGen.Generator.Xml.Documents;
using DBusGen.Generator.Xml.Reading;

namespace DBusGen.Tool;

/// <summary>Reads files exactly as a build reads its <c>DBusXml</c> items.</summary>
internal static class XmlFiles
{
    // UTF-32 is the widest encoding.
    private const int MaxBytes = sizeof(int) * XmlLimits.Characters;

    /// <summary>A folder stands for the XML files in it.</summary>
    public static List<SourceDocument> Read(IEnumerable<string> paths) =>
        [.. paths.SelectMany(Expand).DistinctBy(Path.GetFullPath).Select(ReadFile)];

    /// <summary>Prints warnings and errors as a compiler would, and throws if there is an error.</summary>
    public static void Report(IEnumerable<XmlProblem> problems, Terminal terminal)
    {
        var shown = problems.Distinct().Where(problem => problem.Rule.Severity() != XmlSeverity.Info).ToList();
        shown.ForEach(problem => terminal.Note(problem.ToString()));
        if (shown.Exists(problem => problem.Rule.Severity() == XmlSeverity.Error))
        {
            throw new ToolException("Stopped because of the errors above.");
        }
    }

    private static IEnumerable<string> Expand(string path)
    {
        if (!Directory.Exists(path))
        {
            return File.Exists(path) ? [path] : throw new ToolException($"There is no file or folder '{path}'.");
        }

        return Directory.GetFiles(path, "*.xml") is { Length: > 0 } files
            ? files.Order(StringComparer.Ordinal)
            : throw new ToolException($"The folder '{path}' has no .xml file.");
    }

    // In blocks, because a pipe such as /dev/stdin has no length to check first.
    private static SourceDocument ReadFile(string path)
    {
        using FileStream file = File.OpenRead(path);
        using var content = new MemoryStream();
        byte[] block = new byte[1 << 16];
        for (int count; (count = file.Read(block)) > 0; )
        {
            content.Write(block, 0, count);
            if (content.Length > MaxBytes)
            {
                throw new ToolException($"'{path}' is larger than the limit of {MaxBytes} bytes.");
            }
        }

        return DocumentReader.Read(path, content.ToArray());
    }
}
