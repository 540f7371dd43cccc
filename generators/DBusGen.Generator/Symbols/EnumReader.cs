using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DBusGen.Generator.Symbols;

internal static class EnumReader
{
    public static EnumType? Read(INamedTypeSymbol type, Site site, ReadContext context)
    {
        if (type.Attribute("DBusEnum") is { } attribute && attribute.Option("ByName") is true)
        {
            return ReadByName(type, site, attribute, context);
        }

        if (TypeReader.NumberCode(type.EnumUnderlyingType!) is { } code)
        {
            return new EnumType(type.ToTypeName(), code);
        }

        context.Report(
            site,
            Rules.UnsupportedType,
            $"D-Bus has no 'sbyte' to carry '{type.Display()}' in. Base the enum on 'short'.",
            Fix.Replace("Use 'short'", (context.SyntaxOf(type) as EnumDeclarationSyntax)?.BaseList?.Types.FirstOrDefault(), "short")
        );
        return null;
    }

    private static EnumType? ReadByName(INamedTypeSymbol type, Site site, AttributeData attribute, ReadContext context)
    {
        if (type.GetAttributes().Any(other => other.AttributeClass.Is("System", "FlagsAttribute")))
        {
            context.Report(
                context.At(site, attribute),
                Rules.ConflictingAttributes,
                $"A combination of '{type.Display()}' flags has no single name. "
                    + "Remove 'ByName' to send the integer, or remove [Flags] and send an array of the enum."
            );
            return null;
        }

        List<EnumName> names = [];
        HashSet<object?> values = [];
        var wireNames = new UniqueNames(context, "name");
        bool isValid = true;
        foreach (IFieldSymbol field in type.GetMembers().OfType<IFieldSymbol>().Where(field => field.HasConstantValue))
        {
            Site fieldSite = context.At(site, field);
            string wireName = field.Attribute("DBusMember")?.Argument(0) as string ?? field.Name;
            isValid &= context.Mention(fieldSite, field) && wireNames.AddString(fieldSite, field, wireName);
            names.Add(new EnumName(field.Name, wireName, IsAlias: !values.Add(field.ConstantValue)));
        }

        return isValid ? new EnumType(type.ToTypeName(), 's') { Names = [.. names] } : null;
    }
}
