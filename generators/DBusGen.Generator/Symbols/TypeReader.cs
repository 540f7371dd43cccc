using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Model;
using DBusGen.Validation;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Maps C# types to D-Bus types. Null means that the context has the problem, or that the compiler reports one.</summary>
internal sealed class TypeReader
{
    private readonly ReadContext _context;
    private readonly NamedTypeReader _named;

    public TypeReader(ReadContext context)
    {
        _context = context;
        _named = new NamedTypeReader(context, this);
    }

    public static bool IsContext(ITypeSymbol type) => IsToken(type) || type.Is("DBusGen", "DBusCallContext");

    public static bool IsToken(ITypeSymbol type) => type.Is("System.Threading", "CancellationToken");

    public static char? NumberCode(ITypeSymbol type) =>
        type.SpecialType switch
        {
            SpecialType.System_Byte => 'y',
            SpecialType.System_Int16 => 'n',
            SpecialType.System_UInt16 => 'q',
            SpecialType.System_Int32 => 'i',
            SpecialType.System_UInt32 => 'u',
            SpecialType.System_Int64 => 'x',
            SpecialType.System_UInt64 => 't',
            SpecialType.System_Double => 'd',
            _ => null,
        };

    /// <summary>
    /// Reads the type of a parameter, property or field, under the converters and the stated signature among its attributes.
    /// </summary>
    public TypeModel? ReadDeclared(ITypeSymbol type, ISymbol symbol, IReadOnlyList<AttributeData> attributes, Site site)
    {
        site = Converter.AddTo(_context.AtTypeOf(site, symbol), attributes, _context);
        return
            Read(type, site) is { } model
            && _context.CheckSignature(site, $"'{symbol.Display()}'", model.Signature, _named.IsInOpenGeneric ? [] : attributes)
            ? model
            : null;
    }

    public TypeModel? Read(ITypeSymbol type, Site site)
    {
        _context.CancellationToken.ThrowIfCancellationRequested();
        TypeModel? model = ReadBare(type, site);
        return model is not null && type is { IsReferenceType: true, NullableAnnotation: NullableAnnotation.Annotated }
            ? model with
            {
                IsAnnotated = true,
            }
            : model;
    }

    public Converter? ConverterFor(ITypeSymbol type, Site site) =>
        site.Converters.Find(converter => converter.Converts(type, _context.Compilation) && !site.Applied.Contains(converter));

    public static char? BasicCode(ITypeSymbol type) =>
        type.SpecialType switch
        {
            SpecialType.System_Boolean => 'b',
            SpecialType.System_String => 's',
            _ when type.Is("DBusGen", "ObjectPath") => 'o',
            _ when type.Is("DBusGen", "Signature") => 'g',
            _ when type.Is("DBusGen", "Variant") => 'v',
            _ => NumberCode(type),
        };

    private TypeModel? ReadBare(ITypeSymbol type, Site site)
    {
        if (_context.IsMissing(type))
        {
            return null;
        }

        if (ConverterFor(type, site) is { } converter)
        {
            return ReadConverted(type, converter, site);
        }

        if (type is INamedTypeSymbol marked && type.Attribute("DBusConverter") is not null)
        {
            Site inside = Converter.AddTo(_context.Enter(site, marked), type.GetAttributes(), _context);
            if (ConverterFor(type, inside) is { } own)
            {
                return _context.MentionType(site, type)
                    ? _named.ReadSelfConverted(marked, inside, () => ReadConverted(type, own, inside))
                    : null;
            }

            site = site with { HasBrokenConverter = site.HasBrokenConverter || inside.HasBrokenConverter };
        }

        return type switch
        {
            _ when BasicCode(type) is { } code => new BasicType(code),
            IArrayTypeSymbol { IsSZArray: true } array => ReadArray(array.ElementType, ArrayKind.Array, site),
            INamedTypeSymbol named => ReadNamed(named, site),

            // Stands for whatever a use of the generic type will put there.
            ITypeParameterSymbol when _named.IsInOpenGeneric => new BasicType('y'),
            _ => Unsupported(type, site),
        };
    }

    private TypeModel? ReadNamed(INamedTypeSymbol type, Site site)
    {
        if (type is { IsTupleType: true, TupleElements.Length: > 0 })
        {
            List<TypeModel?> elements = [.. type.TupleElements.Select(element => Read(element.Type, site))];
            return elements.Contains(null)
                ? null
                : new TupleType([
                    .. type.TupleElements.Select(
                        (element, i) => new TupleElement(element.IsExplicitlyNamedTupleElement ? element.Name : null, elements[i]!)
                    ),
                ]);
        }

        if (
            type.Arity == 1
            && Enum.TryParse(type.Name, out ArrayKind list)
            && list != ArrayKind.Array
            && type.Is(ArrayType.NamespaceOf(list), type.MetadataName)
        )
        {
            return list is ArrayKind.ReadOnlySpan or ArrayKind.DBusBuffer
                ? ReadBlock(type, list, site)
                : ReadArray(type.TypeArguments[0], list, site);
        }

        if (
            type.Arity == 2
            && Enum.TryParse(type.Name, out DictionaryKind map)
            && type.Is(DictionaryType.NamespaceOf(map), type.MetadataName)
        )
        {
            return ReadDictionary(type, map, site);
        }

        if (type.DerivesFrom(HandleType.SafeHandle.Name.Namespace, HandleType.SafeHandle.Name.Name))
        {
            return ReadHandle(type, site);
        }

        if (!NamedTypeReader.CanRead(type))
        {
            return Unsupported(type, site);
        }

        return _context.MentionType(site, type) ? _named.Read(type, site) : null;
    }

    private ArrayType? ReadArray(ITypeSymbol elementType, ArrayKind kind, Site site) =>
        Read(elementType, site) is { } element ? new ArrayType(element, kind) : null;

    /// <summary>
    /// Reads a span or <c>DBusBuffer</c> type. Both expose the message's bytes directly, so no converter applies to their elements.
    /// </summary>
    private TypeModel? ReadBlock(INamedTypeSymbol type, ArrayKind kind, Site site) =>
        NumberCode(type.TypeArguments[0]) is { } code && (kind == ArrayKind.DBusBuffer || type.SameAs(site.MethodParameter))
            ? new ArrayType(new BasicType(code), kind)
            : Unsupported(type, site);

    private DictionaryType? ReadDictionary(INamedTypeSymbol type, DictionaryKind kind, Site site)
    {
        TypeModel? key = Read(type.TypeArguments[0], site);
        TypeModel? value = Read(type.TypeArguments[1], site);
        if (key is not null && !SignatureRules.IsBasic(key.Signature[0]))
        {
            _context.Report(
                site,
                Rules.DictionaryKey,
                $"'{type.TypeArguments[0].Display()}' cannot be the key of a D-Bus dictionary. "
                    + "Use a number, boolean, string, path, signature or enum, or send an array of (key, value) tuples."
            );
            return null;
        }

        if (
            key is not null
            && kind == DictionaryKind.SortedDictionary
            && !type.TypeArguments[0].AllInterfaces.Any(other => other.Name == nameof(IComparable))
        )
        {
            _context.Report(
                site,
                Rules.NotConstructible,
                $"'{type.Display()}' cannot be filled when it is received, because its keys have no order. Use 'Dictionary'."
            );
            return null;
        }

        return key is null || value is null ? null : new DictionaryType(key, value, kind);
    }

    private HandleType? ReadHandle(INamedTypeSymbol type, Site site)
    {
        var handle = new HandleType(type.ToTypeName());
        if (
            handle == HandleType.SafeHandle
            || (
                !type.IsAbstract
                && type.InstanceConstructors.Any(constructor =>
                    constructor is { Parameters.Length: 0, DeclaredAccessibility: Accessibility.Public }
                )
            )
        )
        {
            return _context.MentionType(site, type) ? handle : null;
        }

        _context.Report(
            site,
            Rules.NotConstructible,
            $"'{type.Display()}' cannot be created for a received descriptor. "
                + "Use 'SafeHandle', or a class with a public constructor that takes nothing."
        );
        return null;
    }

    private ConvertedType? ReadConverted(ITypeSymbol type, Converter converter, Site site)
    {
        if (
            !_context.MentionType(site, type)
            || !_context.MentionType(site, converter.Type)
            || !converter.Methods.All(method => _context.Mention(site, method))
            || Read(converter.Wire, site with { Applied = site.Applied.Add(converter) }) is not { } wire
        )
        {
            return null;
        }

        return new ConvertedType(type.Qualified(), converter.Type.ToTypeName(), wire, type.IsValueType)
        {
            IsExplicit = converter.IsExplicit,
            AcceptsNull = converter.Value.NullableAnnotation == NullableAnnotation.Annotated,
        };
    }

    private TypeModel? Unsupported(ITypeSymbol type, Site site)
    {
        if (IsContext(type))
        {
            _context.Report(
                site,
                Rules.MisplacedContext,
                $"'{type.Display()}' is never sent, and can only be the last parameter of a method. Remove it here."
            );
        }
        else if (!site.HasBrokenConverter)
        {
            TypeAdvice.Report(_context, site, type);
        }

        return null;
    }
}
