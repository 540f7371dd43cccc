using System.Globalization;
using DBusGen.Generator.Emit;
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

    /// <summary>The default that a proxy can repeat: none for an <c>[Optional]</c> parameter that a required one follows.</summary>
    public static string? InProxy(IParameterSymbol parameter) =>
        parameter is { IsOptional: true, ContainingSymbol: IMethodSymbol method } && method.Parameters.Skip(parameter.Ordinal).All(later => later.IsOptional || later.IsParams)
            ? Of(parameter)
            : null;

    private static string OfEnum(ITypeSymbol type, object value) =>
        type.GetMembers().OfType<IFieldSymbol>().FirstOrDefault(field => value.Equals(field.ConstantValue) && field.Obsolete() is null) is { } named
            ? $"{type.Qualified()}.{Identifiers.Escape(named.Name)}"
            : $"({type.Qualified()})({Convert.ToString(value, CultureInfo.InvariantCulture)})";

    private static string OfFloating(double number, string keyword, string literal) =>
        double.IsNaN(number) ? $"{keyword}.NaN"
        : double.IsInfinity(number) ? $"{keyword}.{(number > 0 ? "Positive" : "Negative")}Infinity"
        : literal;
}
