using DBusGen.Generator.Tmds;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DBusGen.CodeFixes.Tmds;

/// <summary>One port within a project: some interfaces, and every type of the project that they reach.</summary>
internal sealed class Port
{
    private readonly HashSet<ITypeSymbol> _seen = new(SymbolEqualityComparer.Default);
    private readonly Queue<INamedTypeSymbol> _waiting = new();

    private Port(Compilation compilation)
    {
        Compilation = compilation;
        Edits = new Edits(compilation);
    }

    public Compilation Compilation { get; }

    public Edits Edits { get; }

    public static async Task<Solution> ApplyAsync(Project project, IEnumerable<Diagnostic> diagnostics, CancellationToken cancellationToken)
    {
        var port = new Port((await project.GetCompilationAsync(cancellationToken).ConfigureAwait(false))!);
        foreach (Location location in diagnostics.Select(diagnostic => diagnostic.Location))
        {
            SyntaxTree? tree = port.Compilation.SyntaxTrees.FirstOrDefault(candidate =>
                candidate.FilePath == location.SourceTree?.FilePath
            );
            if (tree?.GetRoot(cancellationToken).FindNode(location.SourceSpan) is InterfaceDeclarationSyntax declaration)
            {
                port.Add((INamedTypeSymbol)port.Compilation.GetSemanticModel(tree).GetDeclaredSymbol(declaration, cancellationToken)!);
            }
        }

        port.Run();
        return port.Edits.ApplyTo(project);
    }

    /// <summary>Ports a type too, if it is the project's own and is not yet written for DBusGen.</summary>
    public void Reach(ITypeSymbol type)
    {
        bool isOurs = type.TypeKind == TypeKind.Interface && type.GetAttributes().FindOurs("DBusInterface") is not null;
        if (
            type is INamedTypeSymbol named
            && !isOurs
            && SymbolEqualityComparer.Default.Equals(type.ContainingAssembly, Compilation.Assembly)
        )
        {
            Add(named.OriginalDefinition);
        }
    }

    private void Add(INamedTypeSymbol type)
    {
        if (_seen.Add(type))
        {
            _waiting.Enqueue(type);
        }
    }

    private void Run()
    {
        while (_waiting.Count > 0)
        {
            INamedTypeSymbol type = _waiting.Dequeue();
            if (type.TypeKind == TypeKind.Interface)
            {
                new InterfacePort(this, type).Run();
            }
            else if (TmdsShapes.IsDictionary(type) || TmdsShapes.IsStruct(type))
            {
                new DataTypePort(this, type).Run();
            }
        }
    }
}
