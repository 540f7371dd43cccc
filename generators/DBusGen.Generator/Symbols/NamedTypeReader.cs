using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Model;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Reads the types that have a declaration of their own, each once, and notices when one contains itself.</summary>
internal sealed class NamedTypeReader(ReadContext context, TypeReader types)
{
    // No message can nest deeper. It also ends a generic type that contains an ever larger form of itself.
    private const int MaxDepth = 64;

    private readonly Dictionary<ITypeSymbol, TypeModel?> _finished = new(SymbolEqualityComparer.IncludeNullability);
    private readonly List<Frame> _open = [];
    private bool _isTooDeep;

    /// <summary>Whether a generic declaration is being read without type arguments.</summary>
    public bool IsInOpenGeneric => _open.Exists(frame => frame.IsOpenGeneric);

    public static bool CanRead(INamedTypeSymbol type) =>
        type.TypeKind == TypeKind.Enum
        || (!type.IsRefLikeType && (type.Attribute("DBusStruct") ?? type.Attribute("DBusDictionary")) is not null);

    public TypeModel? Read(INamedTypeSymbol type, Site site)
    {
        type = (INamedTypeSymbol)type.WithNullableAnnotation(NullableAnnotation.None);
        if (_finished.TryGetValue(type, out TypeModel? known))
        {
            return known;
        }

        // Read the generic definition first, so that its mistakes are reported once, there, and not at each use.
        if (
            !type.IsAsDeclared()
            && context.IsLocal(type)
            && !_open.Exists(frame => frame.Type.SameAs(type.OriginalDefinition))
            && Read(type.OriginalDefinition, site) is null
        )
        {
            return null;
        }

        Site inside = Converter.AddFor(context.Enter(site, type), type, context);
        TypeModel? model = Guarded(type, inside, frame =>
            type.TypeKind == TypeKind.Enum
                ? EnumReader.Read(type, inside, context)
                : new ObjectReader(type, inside, context, types, member => frame.Site = member).Read()
        );
        if (model is not null || inside.Inside is null)
        {
            _finished[type] = model;
        }

        return model;
    }

    /// <summary>Reads a type that names its own converter.</summary>
    public TypeModel? ReadSelfConverted(INamedTypeSymbol type, Site inside, Func<TypeModel?> read) => Guarded(type, inside, _ => read());

    private TypeModel? Guarded(INamedTypeSymbol type, Site inside, Func<Frame, TypeModel?> read)
    {
        if (_open.Count == 0)
        {
            _isTooDeep = false;
        }

        // Once a type is too deep, skip all reads until the outermost type is done: trying the other members would take exponential time.
        if (_isTooDeep)
        {
            return null;
        }

        int start = _open.FindIndex(frame => frame.Type.SameAs(type));
        if (start >= 0 || _open.Count == MaxDepth || (_open.Count > 0 && TypeSize.IsExcessive(type)))
        {
            // A cycle is found from each of its types. Blaming the first by name makes all of them agree, so it is reported once.
            _isTooDeep = start < 0;
            Frame culprit = _isTooDeep
                ? _open.FindLast(frame => frame.IsOpenGeneric) ?? _open[0]
                : _open.Skip(start).OrderBy(frame => frame.Type.Qualified(), StringComparer.Ordinal).First();
            context.Report(
                culprit.Site,
                Rules.RecursiveType,
                $"'{culprit.Type.Display()}' contains itself{(_isTooDeep ? ", or nests too deep" : "")}, "
                    + "which no signature can express. Refer to other items by index or path, or hold them in a 'Variant'."
            );
            return null;
        }

        var frame = new Frame(type) { Site = inside };
        _open.Add(frame);
        TypeModel? model = read(frame);
        bool isValid =
            model is not null
            && context.CheckSignature(
                inside,
                $"'{type.Display()}'",
                model.Signature,
                IsInOpenGeneric ? Enumerable.Empty<AttributeData>() : type.GetAttributes()
            );
        _open.RemoveAt(_open.Count - 1);
        return isValid ? model : null;
    }

    private sealed record Frame(INamedTypeSymbol Type)
    {
        /// <summary>The member being read.</summary>
        public required Site Site { get; set; }

        public bool IsOpenGeneric => Type.IsGenericType && Type.IsAsDeclared();
    }
}
