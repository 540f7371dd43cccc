using DBusGen.Generator.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DBusGen.Generator.Symbols;

/// <summary>Says what to write instead of a type that cannot travel.</summary>
internal static class TypeAdvice
{
    private const string AddConverter = "add a [DBusConverter] for it";

    public static void Report(ReadContext context, Site site, ITypeSymbol type)
    {
        string name = type.Display();
        if (type.NullableUnderlyingType() is { } underlying)
        {
            NullableTypeSyntax? syntax = Only(site.Node?.DescendantNodesAndSelf().OfType<NullableTypeSyntax>());
            context.Report(
                site,
                Rules.NullableValue,
                $"D-Bus has no null, so it cannot carry '{name}'. Use '{underlying.Display()}', or make it a member of a [DBusDictionary] type, where null leaves the key out.",
                Fix.Replace($"Use '{syntax?.ElementType}'", syntax, $"{syntax?.ElementType}")
            );
        }
        else if (WiderType(type) is { } wider)
        {
            SyntaxNode? syntax = Only(
                site.Node?.DescendantNodesAndSelf().OfType<PredefinedTypeSyntax>().Where(keyword => keyword.Keyword.Text == name)
            );
            context.Report(
                site,
                Rules.UnsupportedType,
                $"D-Bus has no '{name}'. Use '{wider}', or {AddConverter}.",
                Fix.Replace($"Use '{wider}'", syntax, wider)
            );
        }
        else if (Advice(type) is { } advice)
        {
            context.Report(site, Rules.UnsupportedType, $"D-Bus cannot carry '{name}'. {advice}.");
        }
        else
        {
            SyntaxNode? declaration = context.SyntaxOf(type);
            context.Report(
                site,
                Rules.UnmarkedType,
                $"'{name}' does not say how it travels. Mark it [DBusStruct] or [DBusDictionary], or {AddConverter}.",
                Fix.AddAttribute(declaration, "DBusStruct"),
                Fix.AddAttribute(declaration, "DBusDictionary")
            );
        }
    }

    private static T? Only<T>(IEnumerable<T>? candidates)
        where T : class => candidates?.Take(2).ToList() is { Count: 1 } found ? found[0] : null;

    private static string? WiderType(ITypeSymbol type) =>
        type.SpecialType switch
        {
            SpecialType.System_Single or SpecialType.System_Decimal => "double",
            SpecialType.System_SByte => "short",
            SpecialType.System_Char => "string",
            _ => null,
        };

    private static string? Advice(ITypeSymbol type) =>
        type switch
        {
            { SpecialType: SpecialType.System_Object } or { TypeKind: TypeKind.Dynamic } => "Use 'Variant' for a value of any type",
            { SpecialType: SpecialType.System_IntPtr or SpecialType.System_UIntPtr } =>
                "Use 'long' or 'ulong' for a number, or 'SafeHandle' for a file descriptor",
            IArrayTypeSymbol => "Use an array of arrays",
            { IsRefLikeType: true } =>
                "Use an array or 'ReadOnlyMemory<T>'. A 'ReadOnlySpan<T>' of numbers can only be a parameter, of a method that is no property's accessor and has no [DBusObject]",
            _ when type.Is("DBusGen", "DBusBuffer`1") => "A buffer holds numbers, so use an array",
            _ when type.Is("System.ComponentModel", "PropertyChangedEventArgs") =>
                "Let the interface inherit INotifyPropertyChanged instead of declaring the event",
            _ when type.Is("System.Collections.Generic", "IAsyncEnumerable`1") => "Return an array, or raise an event for each item",
            _ when type.Is("System.Collections.Generic", "KeyValuePair`2") => "Use a dictionary or a tuple",
            _ when type.NamespaceName() == "System.Threading.Tasks" =>
                "A task can only be what a method returns: use the type of its result",
            _ when type.DerivesFrom("System.IO", "Stream") => "Use 'SafeHandle' to pass a file descriptor, or 'byte[]' to pass the content",
            { SpecialType: SpecialType.System_IDisposable } or { TypeKind: TypeKind.Delegate } =>
                "A signal is an event, such as 'event Action<long> Seeked', and 'proxy.Signals' subscribes to it",
            _ when type.Attribute("DBusInterface") is not null
                    || type.AllInterfaces.Any(inherited => inherited.Is("Tmds.DBus", "IDBusObject")) =>
                $"Use 'ObjectPath' to refer to another object. On a result or a property, add [DBusObject(typeof({type.Name}))], and the proxy gives a proxy",
            _ when type.AllInterfaces.Any(candidate => candidate.SpecialType == SpecialType.System_Collections_IEnumerable) =>
                $"Use an array, 'List<T>' or 'Dictionary<TKey, TValue>', or {AddConverter}",
            { TypeKind: TypeKind.Class or TypeKind.Struct } when type.NamespaceName().Split('.')[0] is not ("System" or "Microsoft") =>
                null,
            _ => $"Use a number, a string or a [DBusStruct] type, or {AddConverter}",
        };
}
