using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using DBusGen.Generator.Xml.Documents;
using DBusGen.TestSupport;
using Microsoft.CodeAnalysis;
using static DBusGen.Generator.Tests.Xml.Samples;

namespace DBusGen.Generator.Tests.Xml;

/// <summary>Runs the examples in docs/xml-diagnostics.md.</summary>
public sealed partial class DiagnosticsPageTests
{
    private static readonly string Page = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", "xml-diagnostics.md"));

    /// <summary>MSBuild reports a missing file, so <see cref="BuildTests"/> has that one.</summary>
    public static TheoryData<int> Rules => [.. Enum.GetValues<XmlRule>().Except([XmlRule.MissingFile]).Cast<int>()];

    /// <summary>The fenced blocks of a rule's wrong or fixed example.</summary>
    internal static string[] Example(XmlRule rule, bool isFixed) =>
        [.. Fence().Matches(Section(rule).Split("\nFixed")[isFixed ? 1 : 0]).Select(match => match.Groups[1].Value)];

    [Theory]
    [MemberData(nameof(Rules))]
    public async Task TheWrongExampleGivesItsDiagnosticAndTheFixedOneNone(int number)
    {
        var rule = (XmlRule)number;
        var diagnostic = Assert.Single(await RunAsync(Example(rule, isFixed: false)));
        Assert.Equal(rule.Id(), diagnostic.Id);
        Assert.Equal(rule.Severity().ToString(), diagnostic.Severity.ToString());
        Assert.NotEmpty(diagnostic.Location.GetLineSpan().Path);
        Assert.Contains($"**{diagnostic.Severity}: ", Section(rule));
        Assert.Empty(await RunAsync(Example(rule, isFixed: true)));
    }

    private static string Section(XmlRule rule) =>
        Page.Split("\n## ").Single(section => section.StartsWith(rule.Id(), StringComparison.Ordinal));

    private static async Task<IReadOnlyList<Diagnostic>> RunAsync(string[] blocks)
    {
        using var folder = new TempFolder();
        var files = blocks
            .Where(block => block.StartsWith('<'))
            .Select(
                (block, index) =>
                    block.StartsWith("<DBusXml", StringComparison.Ordinal)
                        ? new XmlText("/p/Player.xml", Interface(Property("Volume", "u")), Metadata(XElement.Parse(block)))
                        : XmlText.Load(folder.Write(index == 0 ? "First.xml" : "Second.xml", block, Encoding.Latin1))
            );
        return await XmlRun.Start(string.Concat(blocks.Where(block => !block.StartsWith('<'))), [.. files]).DiagnosticsAsync();
    }

    private static string Metadata(XElement item) =>
        string.Join('|', item.Attributes().Skip(1).Select(attribute => $"{attribute.Name}:{attribute.Value}"));

    [GeneratedRegex(@"```\w+\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Fence();
}
