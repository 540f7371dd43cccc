using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace DBusGen.Generator.Tests.Harness;

/// <summary>Compilations as strict as a user's can be: C# 12, every warning on, doc comments checked, and no implicit usings.</summary>
internal static class TestCompilation
{
    /// <summary>The usings that a short example leaves out.</summary>
    public const string Usings =
        "using System; using System.Collections.Generic; using System.Collections.Immutable; using System.ComponentModel; "
        + "using System.Runtime.InteropServices; using System.Threading; using System.Threading.Tasks; using DBusGen;\n#pragma warning disable CS1591\n";

    public static CSharpParseOptions ParseOptions { get; } = new(LanguageVersion.CSharp12, DocumentationMode.Diagnose);

    public static CSharpCompilationOptions Options { get; } =
        new(
            OutputKind.DynamicallyLinkedLibrary,
            nullableContextOptions: NullableContextOptions.Enable,
            warningLevel: 9999,
            checkOverflow: true,
            allowUnsafe: true
        );

    public static IReadOnlyList<MetadataReference> References { get; } =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path => Path.GetDirectoryName(path) == Path.GetDirectoryName(typeof(object).Assembly.Location))
            .Append(typeof(DBusInterfaceAttribute).Assembly.Location)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static CSharpCompilation Create(params string[] sources) =>
        CSharpCompilation.Create("Test", sources.Select((source, i) => Parse(source, $"Source{i}.cs")), References, Options);

    public static SyntaxTree Parse(string source, string path) => CSharpSyntaxTree.ParseText(source, ParseOptions, path);

    /// <summary>Builds a reference assembly, with its generated code, as a project that references it would see it.</summary>
    public static MetadataReference Library(string name, string source)
    {
        using var image = new MemoryStream();
        var result = GeneratorRun
            .Start(Create(source).WithAssemblyName(name))
            .Output.Emit(image, options: new(metadataOnly: true, includePrivateMembers: false));
        Assert.True(result.Success, string.Join('\n', result.Diagnostics));
        return MetadataReference.CreateFromImage(image.ToArray());
    }
}
