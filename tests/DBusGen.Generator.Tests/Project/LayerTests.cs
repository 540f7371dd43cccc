using DBusGen.TestSupport;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DBusGen.Generator.Tests.Project;

/// <summary>Each folder may use only those listed before it. A folder that is not listed belongs to the nearest one above it.</summary>
public sealed class LayerTests
{
    [Fact]
    public void TheRuntimeKeepsItsLayers()
    {
        string[] layers =
        [
            "Locking",
            "Collections",
            "Time",
            "Tracing",
            "Wire",
            "Attributes",
            "Introspection",
            "Messages",
            "CompilerServices",
            "Transport",
            "Auth",
            "Connection/Options",
            "Connection/Threading",
            "Connection/Common",
            "Connection/Calls",
            "Connection/Sending",
            "Connection/Bus",
            "Connection/Lines",
            "Connection/Subscriptions",
            "Connection/Incoming",
            "Connection",
            "Client",
            "Service",
        ];

        // The public API hands users their connection in two places, and the trimmer drops reconnection along with its options.
        string[] allowed =
        [
            "DBusCallContext.cs uses DBusConnection",
            "DBusConnectionOptions.cs uses DBusConnection",
            "DBusReconnectOptions.cs uses DBusConnection",
            "DBusReconnectOptions.cs uses Reconnector",
        ];

        Assert.Equal(allowed, FindUpwardUses("src/DBusGen", layers));
    }

    [Fact]
    public void TheGeneratorKeepsItsLayers()
    {
        string[] layers = ["Naming", "Model", "Diagnostics", "Symbols", "Tmds", "Emit", "Xml", ""];

        Assert.Empty(FindUpwardUses("generators/DBusGen.Generator", layers));
    }

    [Fact]
    public void NoTwoTypesShareAName()
    {
        IEnumerable<string> shared = Parse("src/DBusGen")
            .Concat(Parse("generators/DBusGen.Generator"))
            .SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<BaseTypeDeclarationSyntax>())
            .Where(type => type.Parent is BaseNamespaceDeclarationSyntax)
            .GroupBy(type => type.Identifier.Text, type => ((BaseNamespaceDeclarationSyntax)type.Parent!).Name.ToString())
            .Where(namespaces => namespaces.Distinct().Count() > 1)
            .Select(namespaces => namespaces.Key);

        Assert.Empty(shared);
    }

    private static SortedSet<string> FindUpwardUses(string project, string[] layers)
    {
        SyntaxTree[] trees = Parse(project);
        var compilation = CSharpCompilation.Create("Layers", trees);
        SortedSet<string> found = new(StringComparer.Ordinal);
        foreach (SyntaxTree tree in trees)
        {
            int layer = LayerOf(tree, layers);
            SemanticModel model = compilation.GetSemanticModel(tree);
            foreach (SimpleNameSyntax name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
            {
                if (
                    compilation.ContainsSymbolsWithName(name.Identifier.Text, SymbolFilter.Type)
                    && model.GetSymbolInfo(name).Symbol is INamedTypeSymbol type
                    && type.Locations.Any(place => place.SourceTree is { } declaring && LayerOf(declaring, layers) > layer)
                )
                {
                    found.Add($"{Path.GetFileName(tree.FilePath)} uses {type.Name}");
                }
            }
        }

        return found;
    }

    private static int LayerOf(SyntaxTree tree, string[] layers)
    {
        for (string? folder = Path.GetDirectoryName(tree.FilePath); folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if (layers.Contains(folder))
            {
                return Array.IndexOf(layers, folder);
            }
        }

        return layers.Contains("") ? Array.IndexOf(layers, "") : throw new InvalidOperationException($"{tree.FilePath} is in no layer.");
    }

    /// <summary>Each tree's path is relative to the project.</summary>
    private static SyntaxTree[] Parse(string project)
    {
        string root = Path.Join(Repository.Root, project);
        string[] leftOut = ["bin", "obj", "Net8"];
        var options = new CSharpParseOptions(LanguageVersion.Preview);
        return
        [
            .. Directory
                .GetFiles(root, "*.cs", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(root, file))
                .Where(path => !leftOut.Contains(path.Split('/')[0]))
                .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(Path.Join(root, path)), options, path)),
        ];
    }
}
