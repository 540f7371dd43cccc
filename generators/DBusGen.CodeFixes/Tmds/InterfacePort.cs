using DBusGen.Generator.Tmds;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using static DBusGen.CodeFixes.Tmds.Edits;

namespace DBusGen.CodeFixes.Tmds;

/// <summary>Rewrites one interface's header, methods and signals.</summary>
internal sealed class InterfacePort(Port port, INamedTypeSymbol type)
{
    private readonly Edits _edits = port.Edits;

    public void Run()
    {
        PortHeader();
        IMethodSymbol[] propertyMethods = [.. TmdsShapes.FindPropertyMethods(type)];
        foreach (
            ISymbol member in type.GetMembers()
                .Where(member => member.IsAbstract && !propertyMethods.Contains(member, SymbolEqualityComparer.Default))
        )
        {
            if (
                member is IMethodSymbol { MethodKind: MethodKind.Ordinary } method
                && SyntaxOf<MethodDeclarationSyntax>(method) is { } syntax
            )
            {
                Action<IMethodSymbol, MethodDeclarationSyntax> portMember = TmdsShapes.IsWatch(method) ? PortSignal : PortMethod;
                portMember(method, syntax);
            }
            else if (
                member is IEventSymbol { Type: INamedTypeSymbol { Name: "Action" } handler }
                && SyntaxOf<EventFieldDeclarationSyntax>(member) is { } declaration
            )
            {
                // Somebody has begun the port by hand, and kept the handler's type.
                _edits.Replace(
                    declaration.Declaration.Type,
                    SpellHandler(handler, handler.TypeArguments is not [INamedTypeSymbol { IsTupleType: true }], declaration)
                );
            }
        }

        if (propertyMethods.Length > 0)
        {
            new PropertiesPort(port, type).Replace(propertyMethods);
        }
    }

    private void PortHeader()
    {
        if (
            type.GetAttributes().FindTmds("DBusInterface")?.ApplicationSyntaxReference?.GetSyntax() is AttributeSyntax
            {
                ArgumentList.Arguments: [var name, ..]
            } attribute
        )
        {
            _edits.Replace(attribute, $"{Ours}DBusInterface({name})");
        }

        foreach (
            BaseListSyntax list in type
                .DeclaringSyntaxReferences.Select(part => ((InterfaceDeclarationSyntax)part.GetSyntax()).BaseList)
                .OfType<BaseListSyntax>()
        )
        {
            foreach (BaseTypeSyntax inherited in list.Types)
            {
                ITypeSymbol symbol = port.Compilation.GetSemanticModel(list.SyntaxTree).GetTypeInfo(inherited.Type).Type!;
                if (symbol.IsTmds("IDBusObject"))
                {
                    _edits.Remove(list, inherited);
                }
                else
                {
                    port.Reach(symbol);
                }
            }
        }
    }

    private void PortSignal(IMethodSymbol method, MethodDeclarationSyntax syntax)
    {
        IParameterSymbol handler = method.Parameters[0];
        string wireName = method.Name["Watch".Length..^"Async".Length];
        bool isTaken = type.GetMembers(wireName).Any();
        string attribute = isTaken ? $"[{Ours}DBusMember({Quote(wireName)})] " : "";
        string handlerType = SpellHandler((INamedTypeSymbol)handler.Type, handler.GetAttributes().FindTmds("Argument") is not null, syntax);
        _edits.Replace(
            syntax.SyntaxTree,
            TextSpan.FromBounds(syntax.ReturnType.SpanStart, syntax.Span.End),
            $"{attribute}event {handlerType} {(isTaken ? $"{wireName}Signal" : Escape(wireName))};"
        );
    }

    private string SpellHandler(INamedTypeSymbol handler, bool isOneArgument, SyntaxNode place)
    {
        IEnumerable<ITypeSymbol> arguments =
            !isOneArgument && handler.TypeArguments is [var only] && TypeSpelling.Spread(only) is { } spread
                ? spread.Select(item => item.Type)
                : handler.TypeArguments;
        var spelling = new TypeSpelling(port, place);
        string action = handler.ToMinimalDisplayString(port.Compilation.GetSemanticModel(place.SyntaxTree), place.SpanStart).Split('<')[0];
        return arguments.Any() ? $"{action}<{string.Join(", ", arguments.Select(spelling.Of))}>" : action;
    }

    private void PortMethod(IMethodSymbol method, MethodDeclarationSyntax syntax)
    {
        if (syntax.TypeParameterList is { } typeParameters)
        {
            _edits.Replace(typeParameters, "");
        }

        foreach (
            (IParameterSymbol parameter, ParameterSyntax written) in method.Parameters.Zip(
                syntax.ParameterList.Parameters,
                (symbol, node) => (symbol, node)
            )
        )
        {
            _edits.Remove(parameter.GetAttributes().FindTmds("Argument"));
            var spelling = new TypeSpelling(port, written);
            string spelled = spelling.Of(parameter.Type);
            if (spelling.HasChanged)
            {
                _edits.Replace(written.Type!, spelled);
            }
        }

        if (
            TmdsShapes.ResultOf(method) is { } result
            && syntax.ReturnType.DescendantNodesAndSelf().OfType<TypeArgumentListSyntax>().FirstOrDefault() is { } list
        )
        {
            PortResult(method, syntax, result, list.Arguments[0]);
        }
    }

    private void PortResult(IMethodSymbol method, MethodDeclarationSyntax syntax, ITypeSymbol result, TypeSyntax written)
    {
        AttributeData? asOneArgument = method.GetReturnTypeAttributes().FindTmds("Argument");
        bool isOneStruct = method.GetReturnTypeAttributes().FindOurs("DBusStruct") is not null;
        _edits.Remove(asOneArgument);
        var spelling = new TypeSpelling(port, syntax);
        (string Name, ITypeSymbol Type)[]? several = asOneArgument is null && !isOneStruct ? TypeSpelling.Spread(result) : null;
        string spelled = several is null ? spelling.Of(result) : spelling.OfTuple(several);
        if (spelling.HasChanged || (several is not null && (!result.IsTupleType || several.Length == 1)))
        {
            _edits.Replace(written, spelled);
        }

        IEnumerable<string?> attributes = several switch
        {
            null when result.IsTupleType => [isOneStruct ? null : $"{Ours}DBusStruct"],
            null => [spelling.FindObjectLink(result)],
            _ => several.Select((item, index) => spelling.FindObjectLink(item.Type, several.Length > 1 ? $", Index = {index}" : "")),
        };
        foreach (string attribute in attributes.OfType<string>())
        {
            _edits.AddAttribute(syntax, $"return: {attribute}");
        }
    }
}
