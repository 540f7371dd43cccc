using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>
/// Bounds a generic type that grows as its members are read. Merely printing such a type can take forever, or exhaust the stack.
/// </summary>
internal static class TypeSize
{
    // Well past what a signature can hold: 255 characters, 64 levels deep.
    private const int MaxParts = 1024;
    private const int MaxDepth = 128;

    public static bool IsExcessive(ITypeSymbol type)
    {
        List<ITypeSymbol> level = [type];
        for (int depth = 0, parts = 0; level.Count > 0; depth++)
        {
            parts += level.Count;
            if (depth > MaxDepth || parts > MaxParts)
            {
                return true;
            }

            level = [.. level.SelectMany(PartsOf)];
        }

        return false;
    }

    private static IEnumerable<ITypeSymbol> PartsOf(ITypeSymbol type) =>
        type switch
        {
            IArrayTypeSymbol array => [array.ElementType],
            INamedTypeSymbol named => named.SelfAndContainers().SelectMany(part => part.TypeArguments),
            _ => [],
        };
}
