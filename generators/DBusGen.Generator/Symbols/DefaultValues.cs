using System.Globalization;
using DBusGen.Generator.Naming;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace DBusGen.Generator.Symbols;

internal static class DefaultValues
{
    /// <summary>The default of an optional parameter, as an expression that means the same in any file.</summary>
    public static string Of(IParameterSymbol parameter)
    {
        ITypeSymbol type = parameter.Type.NullableUnderlyingType() ?? parameter.Type;
        return (parameter.HasExplicitDefaultValue ? parameter.ExplicitDefaultValue : null) switch
        {
            null => type.IsReferenceType ? "null" : "default",
            var value when type.TypeKind == TypeKind.Enum => OfEnum(type, value),
            string text => Literals.Quote(text),
            double number => OfFloating(number, "double", number.ToString("R", CultureInfo.InvariantCulture) + "d"),
            float number => OfFloating(number, "float", number.ToString("R", CultureInfo.InvariantCulture) + "f"),
            decimal number => number.ToString(CultureInfo.InvariantCulture) + "m",
            var value => SymbolDisplay.FormatPrimitive(value, quoteStrings: true, useHexadecimalNumbers: false) ?? "default",
        };
    }

    /// <summary>The default that a proxy can repeat: none where only attributes can express it, or that of a later parameter.</summary>
    public static string? InProxy(IParameterSymbol parameter) =>
        parameter is { IsOptional: true, ContainingSymbol: IMethodSymbol method }
        && method.Parameters.Skip(parameter.Ordinal).All(later => later.IsParams || HasPlainDefault(later))
            ? Of(parameter)
            : null;

    private static bool HasPlainDefault(IParameterSymbol parameter) =>
        parameter.IsOptional
        && (
            !parameter.HasExplicitDefaultValue
            || parameter.ExplicitDefaultValue is null
            || (parameter.Type.NullableUnderlyingType() ?? parameter.Type)
                is { TypeKind: TypeKind.Enum }
                    or { SpecialType: >= SpecialType.System_Boolean and <= SpecialType.System_UIntPtr }
        );

    private static string OfEnum(ITypeSymbol type, object value) =>
        type.GetMembers()
            .OfType<IFieldSymbol>()
            .FirstOrDefault(field => value.Equals(field.ConstantValue) && field.Obsolete() is null && !UseWarnings.Of(field).Any())
            is { } named
            ? $"{type.Qualified()}.{Identifiers.Escape(named.Name)}"
            : $"({type.Qualified()})({Convert.ToString(value, CultureInfo.InvariantCulture)})";

    private static string OfFloating(double number, string keyword, string literal) =>
        double.IsNaN(number) ? $"{keyword}.NaN"
        : double.IsInfinity(number) ? $"{keyword}.{(number > 0 ? "Positive" : "Negative")}Infinity"
        : literal;
}
