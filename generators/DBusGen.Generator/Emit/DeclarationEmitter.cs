using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit;

/// <summary>Writes an interface, enum or struct that so far exists only as a model.</summary>
internal static class DeclarationEmitter
{
    /// <param name="declaration">The type.</param>
    /// <param name="style">Who the file is for.</param>
    /// <param name="neighbours">
    /// In the editable style, the simple names of other types and namespaces in scope, which may hide those of the framework.
    /// </param>
    public static SourceFile Emit(Declaration declaration, DeclarationStyle style, IEnumerable<string>? neighbours = null)
    {
        TypeName name = declaration.Name;
        if (style == DeclarationStyle.Generated)
        {
            // The names are the service's, and may well be all in lower case.
            SourceWriter source = GeneratedFile.Begin(name.Namespace, ["CS8981", .. declaration.SuppressedWarnings], declaration.IsPublic);
            Write(source, declaration, CSharpNames.Qualified, style);
            return SourceFile.Create(name.FullName, "Type", source.ToString());
        }

        var names = new ShortNames(name.Namespace, [name.Name, .. neighbours ?? []]);
        var body = new SourceWriter();
        body.Namespace(name.Namespace);
        Write(body, declaration, names, style);
        return new SourceFile($"{name.SimpleName}.cs", $"{string.Concat(names.Usings.Select(import => $"using {import};\n"))}\n{body}");
    }

    internal static string Modifier(Declaration declaration) => declaration.IsPublic ? "public" : "internal";

    private static void Write(SourceWriter source, Declaration declaration, CSharpNames names, DeclarationStyle style)
    {
        TypeModel type;
        switch (declaration)
        {
            case EnumDeclaration @enum:
                WriteEnum(source, @enum, names, style);
                type = @enum.Type;
                break;
            case StructDeclaration @struct:
                WriteStruct(source, @struct, names, style);
                type = @struct.Type;
                break;
            default:
                new InterfaceEmitter((InterfaceDeclaration)declaration, source, names, style).Write();
                return;
        }

        // An editable file gets its extension methods from the generator, through its attribute.
        if (style == DeclarationStyle.Generated)
        {
            VariantExtensionsEmitter.Write(source, new VariantExtensionsModel(declaration.Name, type, declaration.IsPublic));
        }
    }

    private static void WriteEnum(SourceWriter source, EnumDeclaration declaration, CSharpNames names, DeclarationStyle style)
    {
        bool byName = declaration.Type.Code == 's';
        source.Summary(declaration.Documentation, $"Named values of the D-Bus type {DocComments.Code(declaration.Type.Signature)}.");
        source.TypeAttribute(names.Attribute("DBusGen", "DBusEnum") + (byName ? "(ByName = true)" : ""), style);
        if (declaration.IsFlags)
        {
            source.Line($"[{names.Attribute("System", "Flags")}]");
        }

        Dictionary<string, string> wireNames = declaration.Type.Names.ToDictionary(name => name.Name, name => name.WireName);
        using SourceWriter.Scope body = source.Block(
            $"{Modifier(declaration)} enum {declaration.Name.Name}{(byName ? "" : $" : {BasicTypes.KeywordOf(declaration.Type.Code)}")}"
        );
        foreach (EnumValue value in declaration.Values)
        {
            source.Gap();
            source.Summary(
                value.Documentation,
                $"The value {(byName ? DocComments.Code(wireNames[value.Name]) : Literals.Number(value.Value))}."
            );
            if (byName && wireNames[value.Name] != value.Name)
            {
                source.Line($"[{names.Attribute("DBusGen", "DBusMember")}({Literals.Quote(wireNames[value.Name])})]");
            }

            source.Line($"{Identifiers.Escape(value.Name)} = {Literals.Number(value.Value)},");
        }
    }

    private static void WriteStruct(SourceWriter source, StructDeclaration declaration, CSharpNames names, DeclarationStyle style)
    {
        StructType type = declaration.Type;
        source.Summary(declaration.Documentation, $"A D-Bus struct of type {DocComments.Code(type.Signature)}.");
        foreach (FieldModel field in type.Fields)
        {
            source.Param(field.Name, field.Documentation, $"A field of type {DocComments.Code(field.Type.Signature)}.");
        }

        source.TypeAttribute(names.Attribute("DBusGen", "DBusStruct"), style);
        source.Line(
            $"{Modifier(declaration)} {(type.IsValueType ? "readonly partial record struct" : "sealed partial record")} {type.Name.Name}("
        );
        source.List([.. type.Fields.Select(field => $"{names.Of(field.Type)} {Identifiers.Escape(field.Name)}")], ");");
    }

    internal static void TypeAttribute(this SourceWriter source, string attribute, DeclarationStyle style)
    {
        if (style == DeclarationStyle.Generated)
        {
            source.GeneratedCodeAttribute();
        }

        source.Line($"[{attribute}]");
    }
}
