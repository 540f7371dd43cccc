using System.Diagnostics.CodeAnalysis;
using DBusGen.Generator.Xml.Compiler;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace DBusGen.Generator.Tests.Xml;

/// <summary>A <c>DBusXml</c> item as the compiler sees it.</summary>
internal sealed class XmlText(string path, SourceText text, string metadata = "Namespace:") : AdditionalText
{
    public XmlText(string path, string xml, string metadata = "Namespace:")
        : this(path, SourceText.From(xml), metadata) { }

    public static AnalyzerConfigOptionsProvider Options { get; } = new Provider();

    public override string Path => path;

    private string Metadata => metadata;

    /// <summary>Decodes a file as the compiler does: by its byte order mark, or else as UTF-8.</summary>
    public static XmlText Load(string path, string metadata = "Namespace:") => new(path, File.ReadAllText(path), metadata);

    public override SourceText GetText(CancellationToken cancellationToken = default) => text;

    private sealed class Provider : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions { get; } = new ItemOptions(null);

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => GlobalOptions;

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => new ItemOptions((XmlText)textFile);
    }

    private sealed class ItemOptions(XmlText? item) : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, [NotNullWhen(true)] out string? value) =>
            (value = key == XmlFile.OptionsKey ? item?.Metadata : null) is not null;
    }
}
