using DBusGen.Generator.Tmds;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static DBusGen.CodeFixes.Tmds.Edits;

namespace DBusGen.CodeFixes.Tmds;

/// <summary>
/// Declares the properties that a Tmds.DBus interface reaches through <c>GetAsync</c> and its kin. They are known from the class that
/// <c>GetAllAsync</c> returns, and from extension methods such as <c>GetVolumeAsync</c>. Those become members, so their callers still compile.
/// </summary>
internal sealed class PropertiesPort(Port port, INamedTypeSymbol owner)
{
    // The values of Tmds's PropertyAccess.
    private const int ReadOnly = 1;
    private const int WriteOnly = 2;

    private readonly List<Property> _properties = [];
    private readonly List<MethodDeclarationSyntax> _extensions = [];

    public void Replace(IMethodSymbol[] propertyMethods)
    {
        ReadExtensions();
        ReadClass();
        MethodDeclarationSyntax[] written =
        [
            .. propertyMethods
                .Select(SyntaxOf<MethodDeclarationSyntax>)
                .OfType<MethodDeclarationSyntax>()
                .OrderBy(method => method.SpanStart),
        ];
        var spelling = new TypeSpelling(port, written[0]);
        string[] lines =
            _properties.Count == 0
                ? ["// Declare each D-Bus property here, as in: double Volume { get; set; }"]
                : [.. _properties.SelectMany(property => Declare(property, spelling, written[0]))];
        string lineBreak = LineBreakAt(written[0]);
        port.Edits.Replace(written[0], string.Join(lineBreak, lines) + (_properties.Count == 0 && lineBreak == " " ? "\n" : ""));
        Array.ForEach(written.Skip(1).ToArray(), port.Edits.Remove);

        foreach (IGrouping<SyntaxNode, MethodDeclarationSyntax> ofClass in _extensions.GroupBy(method => method.Parent!))
        {
            bool isEmptied = ((TypeDeclarationSyntax)ofClass.Key).Members.Count == ofClass.Count();
            Array.ForEach<SyntaxNode>(isEmptied ? [ofClass.Key] : [.. ofClass], port.Edits.Remove);
        }
    }

    private void ReadExtensions()
    {
        IEnumerable<IMethodSymbol> candidates = port
            .Compilation.GetSymbolsWithName(name => name is ['G' or 'S', 'e', 't', _, .., 'A', 's', 'y', 'n', 'c'], SymbolFilter.Member)
            .OfType<IMethodSymbol>()
            .Where(method => method.IsExtensionMethod && SymbolEqualityComparer.Default.Equals(method.Parameters[0].Type, owner))
            .OrderBy(method => method.Locations[0].SourceSpan.Start);
        foreach (IMethodSymbol method in candidates)
        {
            bool isGetter = method.Name[0] == 'G';
            ITypeSymbol? type = isGetter ? TmdsShapes.ResultOf(method) : method.Parameters[^1].Type;
            if (
                method.Parameters.Length == (isGetter ? 1 : 2)
                && type is not null
                && SyntaxOf<MethodDeclarationSyntax>(method) is { } syntax
                && FindWireName(syntax, isGetter) is { } wireName
            )
            {
                Property property = Find(wireName) ?? Add(new Property(wireName, method.Name[3..^"Async".Length], type));
                property.CanRead |= isGetter;
                property.CanWrite |= !isGetter;
                property.HasAccessors = true;
                _extensions.Add(syntax);
            }
        }
    }

    /// <summary>Gives null unless the method does nothing but pass on to the interface.</summary>
    private string? FindWireName(MethodDeclarationSyntax method, bool isGetter)
    {
        ExpressionSyntax? body = method.Body?.Statements is [ReturnStatementSyntax only]
            ? only.Expression
            : method.ExpressionBody?.Expression;
        body = (body as AwaitExpressionSyntax)?.Expression ?? body;
        if (
            body
                is not InvocationExpressionSyntax
                {
                    Expression: MemberAccessExpressionSyntax callee,
                    ArgumentList.Arguments: [var name, ..] arguments
                }
            || arguments.Skip(1).Any(value => value.Expression is not IdentifierNameSyntax)
        )
        {
            return null;
        }

        IMethodSymbol[] accessors = isGetter ? TmdsShapes.FindGetters(owner) : TmdsShapes.FindSetters(owner);
        return accessors.Any(accessor => accessor.Name == callee.Name.Identifier.ValueText)
            ? port.Compilation.GetSemanticModel(method.SyntaxTree).GetConstantValue(name.Expression).Value as string
            : null;
    }

    private void ReadClass()
    {
        var stated =
            TmdsShapes.FindInterfaceAttribute(owner)?.NamedArguments.FirstOrDefault(argument => argument.Key == "PropertyType").Value.Value
            as ITypeSymbol;
        ITypeSymbol? all = stated ?? (TmdsShapes.FindGetAll(owner) is { } getAll ? TmdsShapes.ResultOf(getAll) : null);
        if (all is null || all.DeclaringSyntaxReferences.IsEmpty)
        {
            return;
        }

        if (TmdsShapes.IsDictionary(all))
        {
            port.Reach(all);
        }

        // Without extension methods, nothing says which properties can be set, and Tmds.DBus takes all.
        bool areWritable = _extensions.Count == 0 && TmdsShapes.FindSetters(owner).Length > 0;
        foreach (IFieldSymbol field in TmdsShapes.FieldsOf(all))
        {
            string key = DataTypePort.KeyOf(field);
            object? access = field
                .GetAttributes()
                .FindTmds("Property")
                ?.NamedArguments.FirstOrDefault(argument => argument.Key == "Access")
                .Value.Value;
            if (Find(key) is null)
            {
                string name = (field.AssociatedSymbol ?? field).Name.TrimStart('_');
                Add(
                    new Property(key, name, field.Type)
                    {
                        CanRead = access is not WriteOnly,
                        CanWrite = access is null ? areWritable : access is not ReadOnly,
                    }
                );
            }
        }
    }

    private Property? Find(string wireName) =>
        _properties.Find(property => property.WireName.Replace('-', '_') == wireName.Replace('-', '_'));

    private Property Add(Property property)
    {
        _properties.Add(property);
        return property;
    }

    private IEnumerable<string> Declare(Property property, TypeSpelling spelling, SyntaxNode place)
    {
        string type = spelling.Of(property.Type);
        string? link = property.CanRead ? spelling.FindObjectLink(property.Type) : null;
        if (property.HasAccessors && !IsTaken($"Get{property.Name}Async") && !IsTaken($"Set{property.Name}Async"))
        {
            string task = port
                .Compilation.GetTypeByMetadataName("System.Threading.Tasks.Task")!
                .ToMinimalDisplayString(port.Compilation.GetSemanticModel(place.SyntaxTree), place.SpanStart);
            string marks = $"[{Ours}DBusProperty{(property.Name == property.WireName ? "" : $", {NameIt(property)}")}]";
            string[] getter = [$"{marks}{(link is null ? "" : $" [return: {link}]")} {task}<{type}> Get{property.Name}Async();"];
            string[] setter = [$"{marks} {task} Set{property.Name}Async({type} value);"];
            return [.. property.CanRead ? getter : [], .. property.CanWrite ? setter : []];
        }

        string name = IsTaken(property.Name) || IsTaken($"Watch{property.Name}Async") ? $"{property.Name}Property" : property.Name;
        string attributes = string.Concat(
            ((string?[])[name == property.WireName ? null : NameIt(property), link]).OfType<string>().Select(attribute => $"[{attribute}] ")
        );
        return [$"{attributes}{type} {Escape(name)} {{ {(property.CanRead ? "get; " : "")}{(property.CanWrite ? "set; " : "")}}}"];
    }

    private static string NameIt(Property property) => $"{Ours}DBusMember({Quote(property.WireName)})";

    private bool IsTaken(string name) => owner.GetMembers(name).Any();

    private sealed record Property(string WireName, string Name, ITypeSymbol Type)
    {
        public bool CanRead { get; set; }

        public bool CanWrite { get; set; }

        public bool HasAccessors { get; set; }
    }
}
