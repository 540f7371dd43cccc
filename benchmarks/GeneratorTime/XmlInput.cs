using System.Diagnostics.CodeAnalysis;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace GeneratorTime;

/// <summary>A <c>DBusXml</c> item in memory.</summary>
internal sealed class XmlInput(string path, SourceText text, string @namespace) : AdditionalText
{
    public override string Path => path;

    private string Metadata => $"Namespace:{@namespace}";

    public static XmlInput[] Load(string folder) =>
        [
            .. Directory
                .GetFiles(folder, "*.xml")
                .Order(StringComparer.Ordinal)
                .Select(file => new XmlInput(file, SourceText.From(File.ReadAllText(file)), "")),
        ];

    /// <summary>A copy needs its own namespace, or it would be merged with the original and cost less.</summary>
    public XmlInput Copy(int number) => new($"/copy{number}/{path}", text, $"Copy{number}");

    public override SourceText GetText(CancellationToken cancellationToken = default) => text;

    public sealed class OptionsProvider : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions { get; } = new Options(null);

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => GlobalOptions;

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => new Options(((XmlInput)textFile).Metadata);
    }

    private sealed class Options(string? metadata) : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, [NotNullWhen(true)] out string? value) =>
            (value = key == "build_metadata.AdditionalFiles.DBusXml" ? metadata : null) is not null;
    }
}
