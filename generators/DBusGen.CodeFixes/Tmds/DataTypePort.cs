using DBusGen.Generator.Tmds;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;
using static DBusGen.CodeFixes.Tmds.Edits;

namespace DBusGen.CodeFixes.Tmds;

/// <summary>Rewrites a struct or dictionary type. Tmds.DBus sends all its fields, and DBusGen its public fields and properties.</summary>
internal sealed class DataTypePort(Port port, INamedTypeSymbol type)
{
    private readonly Edits _edits = port.Edits;
    private readonly bool _isDictionary = TmdsShapes.IsDictionary(type);

    /// <summary>The key that Tmds.DBus writes.</summary>
    public static string KeyOf(IFieldSymbol field)
    {
        string name = (field.AssociatedSymbol ?? field).Name;
        object? stated = field
            .GetAttributes()
            .FindTmds("Property")
            ?.NamedArguments.FirstOrDefault(argument => argument.Key == "Name")
            .Value.Value;
        return stated as string ?? (name is ['_', .. var rest] ? rest : name);
    }

    public void Run()
    {
        if (type.GetAttributes().FindTmds("Dictionary")?.ApplicationSyntaxReference?.GetSyntax() is { } attribute)
        {
            _edits.Replace(attribute, $"{Ours}DBusDictionary");
        }
        else if (!_isDictionary && type.GetAttributes().FindOurs("DBusStruct") is null)
        {
            _edits.AddAttribute(SyntaxOf<TypeDeclarationSyntax>(type)!, $"{Ours}DBusStruct");
        }

        ISymbol[] carriers = [.. TmdsShapes.FieldsOf(type).Select(PortField)];
        foreach (IPropertySymbol property in type.GetMembers().OfType<IPropertySymbol>().Where(IsSent))
        {
            if (
                !carriers.Contains(property, SymbolEqualityComparer.Default)
                && !property.GetAttributes().Any()
                && SyntaxOf<PropertyDeclarationSyntax>(property) is { } syntax
            )
            {
                _edits.AddAttribute(syntax, $"{Ours}DBusIgnore");
            }
        }
    }

    private static bool IsSent(IPropertySymbol property) =>
        property
            is {
                IsStatic: false,
                DeclaredAccessibility: Accessibility.Public,
                GetMethod: not null,
                SetMethod.DeclaredAccessibility: Accessibility.Public
            };

    private static string Simplify(string name) => name.Replace("_", "").ToUpperInvariant();

    /// <summary>Gives the member that carries the field's value from now on.</summary>
    private ISymbol PortField(IFieldSymbol field)
    {
        IPropertySymbol? wrapper = type.GetMembers()
            .OfType<IPropertySymbol>()
            .FirstOrDefault(property =>
                IsSent(property)
                && Simplify(property.Name) == Simplify(field.Name)
                && SymbolEqualityComparer.Default.Equals(property.Type, field.Type)
            );

        // In a struct the order counts, and the properties' order may differ from the fields'.
        ISymbol carrier = field.AssociatedSymbol
            ?? (_isDictionary && field.DeclaredAccessibility != Accessibility.Public ? wrapper : null)
            ?? (ISymbol)field;
        _edits.Remove(field.GetAttributes().FindTmds("Property"));
        string spelled = PortType(field.AssociatedSymbol ?? field, field.Type);
        if (wrapper is not null)
        {
            PortType(wrapper, field.Type);
        }

        if (
            carrier.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() is not ParameterSyntax
            && SyntaxOf<MemberDeclarationSyntax>(carrier) is { } syntax
        )
        {
            MakePublic(syntax);
            if (
                _isDictionary
                && carrier.GetAttributes().FindOurs("DBusMember") is null
                && carrier.GetAttributes().FindOurs("DBusUnknownKeys") is null
            )
            {
                NameKey(field, carrier.Name, syntax, spelled);
            }
        }

        return carrier;
    }

    private string PortType(ISymbol member, ITypeSymbol memberType)
    {
        SyntaxNode declaration = member.DeclaringSyntaxReferences[0].GetSyntax();
        TypeSyntax written = declaration switch
        {
            PropertyDeclarationSyntax property => property.Type,
            ParameterSyntax parameter => parameter.Type!,
            _ => ((VariableDeclarationSyntax)declaration.Parent!).Type,
        };
        var spelling = new TypeSpelling(port, written);
        string spelled = spelling.Of(memberType);
        if (!spelling.HasChanged)
        {
            return spelled;
        }

        // Null leaves a key out, also where a class has become a struct.
        bool hasBecomeStruct = memberType.IsReferenceType && spelled is $"{Ours}Variant" or $"{Ours}ObjectPath";
        spelled +=
            (_isDictionary && hasBecomeStruct) || (written is NullableTypeSyntax && !spelled.EndsWith("?", StringComparison.Ordinal))
                ? "?"
                : "";
        _edits.Replace(written, spelled);
        EqualsValueClauseSyntax? initializer = (declaration as VariableDeclaratorSyntax)?.Initializer
            ?? (declaration as PropertyDeclarationSyntax)?.Initializer;
        if (initializer?.Value is DefaultExpressionSyntax initial)
        {
            _edits.Replace(initial, "default");
        }

        return spelled;
    }

    private void MakePublic(MemberDeclarationSyntax member)
    {
        if (member.Modifiers.Any(SyntaxKind.PublicKeyword))
        {
            return;
        }

        SyntaxToken[] access = [.. member.Modifiers.Where(modifier => SyntaxFacts.IsAccessibilityModifier(modifier.Kind()))];
        int start = member.AttributeLists.Count == 0 ? member.SpanStart : member.AttributeLists[^1].GetLastToken().GetNextToken().SpanStart;
        _edits.Replace(
            member.SyntaxTree,
            access is [] ? new TextSpan(start, 0) : TextSpan.FromBounds(access[0].SpanStart, access[^1].Span.End),
            access is [] ? "public " : "public"
        );
    }

    private void NameKey(IFieldSymbol field, string carrier, MemberDeclarationSyntax syntax, string spelled)
    {
        string key = KeyOf(field);
        if (key != carrier)
        {
            _edits.AddAttribute(syntax, $"{Ours}DBusMember({Quote(key)})");
        }

        if (!key.Contains('_') || field.GetAttributes().FindTmds("Property") is not null)
        {
            return;
        }

        bool hasAnnotations = port
            .Compilation.GetSemanticModel(syntax.SyntaxTree)
            .GetNullableContext(syntax.SpanStart)
            .AnnotationsEnabled();
        string nullable =
            spelled.TrimEnd('?') + (field.Type.IsValueType || hasAnnotations || spelled.EndsWith("?", StringComparison.Ordinal) ? "?" : "");
        string name = Escape(carrier);
        string[] twin =
        [
            "",
            "/* Tmds.DBus also read this key with dashes. Keep the spelling that the service uses, and delete the other. */",
            $"[{Ours}DBusMember({Quote(key.Replace('_', '-'))})]",
            $"public {nullable} {carrier}_WithDashes {{ get => null; set => {name} = value ?? {name}; }}",
        ];
        _edits.Replace(syntax.SyntaxTree, new TextSpan(syntax.Span.End, 0), string.Join(LineBreakAt(syntax), twin));
    }
}
