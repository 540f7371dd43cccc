using DBusGen.Generator.Naming;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>
/// The warnings that attributes attach to the use of a symbol. They are meant for the user's code, which gets them anyway.
/// </summary>
internal static class UseWarnings
{
    public static IEnumerable<string> Of(ISymbol symbol) =>
        Carriers(symbol).SelectMany(carrier => carrier.GetAttributes()).Select(IdOf).OfType<string>().Where(Identifiers.IsValid);

    public static IEnumerable<ISymbol> SelfAndAccessors(ISymbol symbol) =>
        symbol is IPropertySymbol property
            ? new ISymbol?[] { property, property.GetMethod, property.SetMethod }.OfType<ISymbol>()
            : [symbol];

    private static IEnumerable<ISymbol> Carriers(ISymbol symbol) =>
        symbol is INamedTypeSymbol { ContainingModule: { } module }
            ? [symbol, module, module.ContainingAssembly]
            : SelfAndAccessors(symbol);

    private static object? IdOf(AttributeData attribute) =>
        attribute.AttributeClass?.Name switch
        {
            "ExperimentalAttribute" => attribute.Argument(0),
            "ObsoleteAttribute" => attribute.Option("DiagnosticId"),
            "SupportedOSPlatformAttribute" or "UnsupportedOSPlatformAttribute" => "CA1416",
            "ObsoletedOSPlatformAttribute" => "CA1422",
            "RequiresPreviewFeaturesAttribute" => "CA2252",
            _ => null,
        };
}
