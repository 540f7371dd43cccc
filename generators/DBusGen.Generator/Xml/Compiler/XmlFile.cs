using System.Diagnostics.CodeAnalysis;
using System.Text;
using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Binding;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Generator.Xml.Reading;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace DBusGen.Generator.Xml.Compiler;

/// <summary>An additional file that DBusGen.targets made from <c>DBusXml</c> items.</summary>
internal sealed record XmlFile(AdditionalText Text, string PackedOptions)
{
    public const string OptionsKey = "build_metadata.AdditionalFiles.DBusXml";

    /// <summary>Returns null for any other additional file.</summary>
    public static XmlFile? From(AdditionalText text, AnalyzerConfigOptionsProvider options) =>
        options.GetOptions(text).TryGetValue(OptionsKey, out string? packed) && packed.Length > 0 ? new XmlFile(text, packed) : null;

    /// <summary>Returns at least one item.</summary>
    public EquatableArray<XmlItem> Read(CancellationToken cancellationToken)
    {
        var document = ReadDocument(cancellationToken);
        return [.. OptionsParser.ParseItems(PackedOptions).Select(options => new XmlItem(document, options))];
    }

    public SourceDocument ReadDocument(CancellationToken cancellationToken)
    {
        var source = Text.GetText(cancellationToken);
        if (source?.Length > XmlLimits.Characters)
        {
            return new SourceDocument(Text.Path) { Problems = [ElementReader.TooLong(Text.Path)] };
        }

        string? text = source?.ToString();
        bool mayBeMisread =
            text is null
            || text.IndexOfAny(['\uFFFD', '\0']) >= 0
            || source!.Encoding is not (null or UTF8Encoding or UnicodeEncoding or UTF32Encoding);
        return mayBeMisread && ReadBytes(Text.Path) is { } bytes ? DocumentReader.Read(Text.Path, bytes)
            : text is not null ? DocumentReader.Read(Text.Path, text)
            : new SourceDocument(Text.Path) { Problems = [new(XmlRule.MissingFile, Place.StartOf(Text.Path), "The file cannot be read.")] };
    }

    [SuppressMessage(
        "MicrosoftCodeAnalysisCorrectness",
        "RS1035",
        Justification = "The compiler decodes a file without regard to its XML declaration, and what that loses is only left on disk. The file is still a tracked input."
    )]
    private static byte[]? ReadBytes(string path)
    {
        try
        {
            return new FileInfo(path).Length <= sizeof(int) * XmlLimits.Characters ? File.ReadAllBytes(path) : null;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
