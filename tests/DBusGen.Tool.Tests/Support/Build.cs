using System.Reflection;
using System.Runtime.Loader;
using DBusGen.Generator;
using DBusGen.Generator.Xml;
using DBusGen.Generator.Xml.Binding;
using DBusGen.Introspection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace DBusGen.Tool.Tests.Support;

/// <summary>Compiles the tool's output as a strict project would, and asks the stubs what they serve.</summary>
internal static class Build
{
    private static readonly CSharpParseOptions Parsing = new(LanguageVersion.CSharp12, DocumentationMode.Diagnose);

    public static async Task<List<IntrospectionInterface>> IntrospectStubsAsync(string folder)
    {
        (DBusConnection service, DBusConnection client) = DBusConnection.CreatePair();
        await using (service)
        await using (client)
        {
            List<IntrospectionInterface> served = [];
            foreach (Type stub in (await CompileAsync(folder)).GetTypes().Where(type => type.IsSubclassOf(typeof(DBusStubBase))))
            {
                object target = DispatchProxy.Create(stub.GetConstructors().Single().GetParameters().Single().ParameterType, typeof(Idle));
                using IDisposable export = service.Export("/object", (DBusStubBase)Activator.CreateInstance(stub, target)!);
                DBusMessage reply = await client.CallAsync(
                    DBusMessage.CreateCall(null, "/object", "org.freedesktop.DBus.Introspectable", "Introspect")
                );
                served.AddRange(IntrospectionNode.Parse(reply.ReadBody()[0].GetString()).Interfaces.Where(Outline.IsOwn));
            }

            return served;
        }
    }

    /// <summary>Runs top-level statements in a project that has a folder's files as its <c>DBusXml</c> items.</summary>
    public static async Task RunProgramAsync(string source, string xmlFolder)
    {
        XmlBindings bindings = XmlBinder.Bind(XmlFiles.Read([xmlFolder]).Select(document => new XmlItem(document, XmlOptions.Default)));
        string[] sources =
        [
            "global using System; global using System.IO;",
            source,
            .. bindings.Units.SelectMany(XmlEmitter.Emit).Select(file => file.Text),
        ];
        Assembly program = await CompileAsync(
            sources.Select(text => CSharpSyntaxTree.ParseText(text, Parsing)),
            OutputKind.ConsoleApplication
        );
        await Task.Run(() => program.EntryPoint!.Invoke(null, [Array.Empty<string>()])).Guarded();
    }

    private static Task<Assembly> CompileAsync(string folder) =>
        CompileAsync(
            Directory
                .GetFiles(folder, "*.cs", SearchOption.AllDirectories)
                .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), Parsing, path)),
            OutputKind.DynamicallyLinkedLibrary
        );

    private static async Task<Assembly> CompileAsync(IEnumerable<SyntaxTree> sources, OutputKind kind)
    {
        string framework = Path.GetDirectoryName(typeof(object).Assembly.Location)!;
        var input = CSharpCompilation.Create(
            $"Generated{Guid.NewGuid():N}",
            sources,
            [
                .. Directory
                    .GetFiles(framework, "System.*.dll")
                    .Append(typeof(DBusStubBase).Assembly.Location)
                    .Select(path => MetadataReference.CreateFromFile(path)),
            ],
            new(kind, nullableContextOptions: NullableContextOptions.Enable, warningLevel: 9999)
        );
        CSharpGeneratorDriver
            .Create([new CSharpGenerator().AsSourceGenerator()], parseOptions: Parsing)
            .RunGeneratorsAndUpdateCompilation(input, out Compilation output, out var generated);

        using var image = new MemoryStream();
        IEnumerable<Diagnostic> all =
        [
            .. generated,
            .. output.Emit(image).Diagnostics,
            .. await output.WithAnalyzers([new DeclarationAnalyzer()]).GetAnalyzerDiagnosticsAsync(),
        ];
        Diagnostic[] problems = [.. all.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)];
        Assert.True(problems.Length == 0, string.Join('\n', problems.Take(20)));
        image.Position = 0;
        return AssemblyLoadContext.Default.LoadFromStream(image);
    }

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
    private class Idle : DispatchProxy
    {
        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => null;
    }
}
