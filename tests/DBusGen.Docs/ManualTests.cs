using System.Net;
using System.Text.RegularExpressions;

namespace DBusGen.Docs;

public sealed partial class ManualTests
{
    // The generator's tests compile the examples of these pages, wrong ones included, straight from the text.
    private static readonly string[] CompiledElsewhere = ["diagnostics.md", "xml-diagnostics.md"];

    public static TheoryData<string> Pages =>
        [
            "README.md",
            "CHANGELOG.md",
            "CONTRIBUTING.md",
            "SECURITY.md",
            "src/PACKAGE.md",
            .. Directory.GetFiles(Path.Join(Repository.Root, "docs"), "*.md").Select(file => $"docs/{Path.GetFileName(file)}"),
        ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryCSharpBlockIsACompiledSnippet(string page)
    {
        Dictionary<string, string> snippets = ReadSnippets();
        Assert.All(CompiledElsewhere.Contains(Path.GetFileName(page)) ? [] : PageBlock().Matches(Read(page)).ToArray(), block =>
            Assert.Equal(snippets.GetValueOrDefault(block.Groups["name"].Value, "(no such snippet)"), block.Groups["code"].Value.Trim('\n'))
        );
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryLinkLeadsSomewhere(string page) => Assert.All(Link().Matches(Read(page)), link =>
        {
            string target = link.Groups["file"].Length == 0 ? page : Path.Join(Path.GetDirectoryName(page), link.Groups["file"].Value);
            Assert.True(Path.Exists(Path.Join(Repository.Root, target)), $"{target} does not exist.");
            if (link.Groups["anchor"].Success)
            {
                Assert.Contains(
                    link.Groups["anchor"].Value,
                    Heading()
                        .Matches(Read(target))
                        .Select(heading => NotInAnchor().Replace(heading.Groups[1].Value.ToLowerInvariant(), "").Replace(' ', '-'))
                );
            }
        });

    [Fact]
    public void EveryExampleInADocCommentIsACompiledSnippet()
    {
        string[] examples =
        [
            .. Directory
                .GetFiles(Path.Join(Repository.Root, "src"), "*.cs", SearchOption.AllDirectories)
                .SelectMany(file => CommentExample().Matches(File.ReadAllText(file)))
                .Select(match => WebUtility.HtmlDecode(match.Groups["code"].Value.Replace("/// ", "").Replace("///", "").Trim('\n'))),
        ];

        Assert.NotEmpty(examples);
        Assert.Empty(examples.Except(ReadSnippets().Values));
    }

    /// <summary>The package and the site have the manual without the rest of the repository.</summary>
    [Theory]
    [MemberData(nameof(Pages))]
    public void TheManualLinksOnlyToItself(string page) =>
        Assert.DoesNotContain(Link().Matches(Read(page)), link =>
            page.StartsWith("docs/", StringComparison.Ordinal) && link.Groups["file"].Value.Contains('/')
        );

    [Fact]
    public void TheSitesContentsListEveryPage() =>
        Assert.All(Directory.GetFiles(Path.Join(Repository.Root, "docs"), "*.md"), file =>
            Assert.Contains($"/{Path.GetFileName(file)}\n", Read("site/manual/toc.yml"))
        );

    [Fact]
    public void ThePackagesReadmeHasNoRelativeLink() => Assert.Empty(Link().Matches(Read("src/PACKAGE.md")));

    private static Dictionary<string, string> ReadSnippets() =>
        Directory
            .GetFiles(Path.Join(Repository.Root, "tests/DBusGen.Docs"), "*.cs")
            .SelectMany(file => SourceSnippet().Matches(File.ReadAllText(file)))
            .ToDictionary(
                match => match.Groups["name"].Value,
                match => Regex.Replace(match.Groups["code"].Value, $"(?m)^{match.Groups["indent"].Value}", "").Trim('\n')
            );

    private static string Read(string page) => File.ReadAllText(Path.Join(Repository.Root, page));

    [GeneratedRegex(
        @"^(?<indent> *)// begin-snippet: (?<name>\S+)\n(?<code>.*?)^ *// end-snippet",
        RegexOptions.Singleline | RegexOptions.Multiline
    )]
    private static partial Regex SourceSnippet();

    [GeneratedRegex(@"(<!-- snippet: (?<name>\S+) -->\n)?```(csharp|cs)\n(?<code>.*?)```", RegexOptions.Singleline)]
    private static partial Regex PageBlock();

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#\s]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"/// <example>\n/// <code>\n(?<code>.*?)/// </code>", RegexOptions.Singleline)]
    private static partial Regex CommentExample();

    [GeneratedRegex("^#+ (.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex NotInAnchor();
}
