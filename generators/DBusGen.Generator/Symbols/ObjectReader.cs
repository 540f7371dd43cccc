using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Model;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Reads a <c>[DBusStruct]</c> or <c>[DBusDictionary]</c> type.</summary>
/// <param name="type">The type.</param>
/// <param name="site">Its declaration.</param>
/// <param name="context">Takes the problems.</param>
/// <param name="types">Reads the types of the members.</param>
/// <param name="onMember">Learns which member is being read.</param>
internal sealed class ObjectReader(INamedTypeSymbol type, Site site, ReadContext context, TypeReader types, Action<Site> onMember)
{
    private readonly UniqueNames _keys = new(context, "key");
    private readonly bool _hasSections = type.Attribute("DBusDictionary")?.Option("Sections") is true;
    private bool _hasUnknownKeys;

    public ObjectType? Read()
    {
        AttributeData? asDictionary = type.Attribute("DBusDictionary");
        if (asDictionary is not null && type.Attribute("DBusStruct") is not null)
        {
            Site at = context.At(site, asDictionary);
            context.Report(
                at,
                Rules.ConflictingAttributes,
                $"'{type.Display()}' is marked both [DBusStruct] and [DBusDictionary]. Remove one.",
                Fix.RemoveAttribute(at.Node)
            );
            return null;
        }

        var shape = new ObjectShape(type, site, context);
        if (shape.FindMembers() is not { } members || (asDictionary is null && !CheckOrder(members)))
        {
            return null;
        }

        List<FieldModel?> fields = [.. members.Select(member => asDictionary is null ? ReadStructField(member) : ReadKey(member))];
        if (fields.Contains(null))
        {
            return null;
        }

        if (asDictionary is null)
        {
            return new StructType(type.ToTypeName(), [.. fields!], type.IsValueType) { ExactArguments = shape.ExactArguments };
        }

        return new VardictType(type.ToTypeName(), [.. fields!], type.IsValueType)
        {
            ExactArguments = shape.ExactArguments,
            HasSections = _hasSections,
            IsLenient = asDictionary.Option("Lenient") is true,
        };
    }

    private static bool IsDictionaryOf(ITypeSymbol type, Func<ITypeSymbol, bool> fitsValue) =>
        type is INamedTypeSymbol { Name: "Dictionary" or "IDictionary" or "IReadOnlyDictionary", TypeArguments: { Length: 2 } arguments }
        && type.NamespaceName() == "System.Collections.Generic"
        && arguments[0].SpecialType == SpecialType.System_String
        && fitsValue(arguments[1]);

    private static bool IsPlainDictionary(ITypeSymbol type) => IsDictionaryOf(type, value => value.Is("DBusGen", "Variant"));

    private bool CheckSection(DataMember member, FieldModel field) =>
        !_hasSections
        || field.Type.Signature == "a{sv}"
        || context.Report(
            context.AtTypeOf(site, member.Symbol),
            Rules.SignatureMismatch,
            $"'{member.Symbol.Display()}' is a section, so its signature must be 'a{{sv}}', not '{field.Type.Signature}'. Use a [DBusDictionary] type."
        );

    private bool CheckOrder(List<DataMember> members)
    {
        if (members.Count == 0)
        {
            return context.Report(
                site,
                Rules.EmptyStruct,
                $"'{type.Display()}' has no member that travels, and D-Bus has no empty struct. Add a public property or field."
            );
        }

        foreach (
            IGrouping<ISymbol?, ISymbol> declared in members
                .Select(member => member.Symbol)
                .GroupBy(symbol => symbol.ContainingType, SymbolEqualityComparer.Default)
        )
        {
            // Metadata lists fields and properties separately, so their relative order is unknown for a type from another assembly.
            if (!context.IsLocal(declared.Key!) && declared.Select(symbol => symbol.Kind).Distinct().Count() > 1)
            {
                return context.Report(
                    site,
                    Rules.UnknownOrder,
                    $"'{declared.Key!.Display()}' mixes fields and properties, and its assembly does not record their order. Use only one kind."
                );
            }

            if (declared.Select(symbol => symbol.Locations.FirstOrDefault()?.SourceTree).Distinct().Count() > 1)
            {
                return context.Report(
                    site,
                    Rules.UnknownOrder,
                    $"The members of '{declared.Key!.Display()}' are in several files, which have no order. Move them into one."
                );
            }
        }

        return true;
    }

    private FieldModel? ReadField(DataMember member, ITypeSymbol memberType)
    {
        onMember(context.AtTypeOf(site, member.Symbol));
        return
            context.Mention(context.At(site, member.Symbol), member.Symbol)
            && types.ReadDeclared(memberType, member.Symbol, member.Attributes, site) is { } model
            ? new FieldModel(member.Symbol.Name, model, member.Parameter?.Name) { NeedsInitializer = member.IsRequired }
            : null;
    }

    private FieldModel? ReadStructField(DataMember member)
    {
        if (member.Attributes.Find("DBusUnknownKeys") is { } attribute)
        {
            Site at = context.At(site, attribute);
            context.Report(
                at,
                Rules.InvalidUnknownKeys,
                "A struct has no keys. Remove [DBusUnknownKeys], or mark the type [DBusDictionary].",
                Fix.RemoveAttribute(at.Node)
            );
            return null;
        }

        return ReadField(member, member.Type);
    }

    private FieldModel? ReadKey(DataMember member)
    {
        if (member.Attributes.Find("DBusUnknownKeys") is { } attribute)
        {
            return ReadUnknownKeys(member, context.At(site, attribute));
        }

        // A converter of the nullable type gives null a wire value of its own.
        bool convertsNullable = types.ConverterFor(member.Type, Converter.AddTo(site, member.Attributes, context)) is not null;
        ITypeSymbol? underlying = convertsNullable ? null : member.Type.NullableUnderlyingType();
        string key = member.Attributes.Find("DBusMember")?.Argument(0) as string ?? member.Symbol.Name;
        if (
            ReadField(member, underlying ?? member.Type) is not { } field
            || !_keys.AddString(context.At(site, member.Symbol), member.Symbol, key)
            || !CheckSection(member, field)
        )
        {
            return null;
        }

        KeyRole role =
            underlying is not null || member.Type is { IsReferenceType: true, NullableAnnotation: not NullableAnnotation.NotAnnotated }
                ? KeyRole.Optional
            : member.IsRequired || member.Parameter is { IsOptional: false } ? KeyRole.Required
            : KeyRole.Defaulted;
        return role == KeyRole.Defaulted && member.Parameter is { } parameter
            ? field with
            {
                Key = key,
                Role = role,
                DefaultValue = DefaultValues.Of(parameter),
                DefaultType = parameter.Type.Qualified(),
            }
            : field with
            {
                Key = key,
                Role = role,
            };
    }

    private FieldModel? ReadUnknownKeys(DataMember member, Site at)
    {
        if (_hasUnknownKeys)
        {
            context.Report(
                at,
                Rules.InvalidUnknownKeys,
                $"'{type.Display()}' already has a member for unknown keys. Remove this attribute.",
                Fix.RemoveAttribute(at.Node)
            );
            return null;
        }

        _hasUnknownKeys = true;
        if (
            _hasSections
                ? IsDictionaryOf(member.Type, value => value.Name == "Dictionary" && IsPlainDictionary(value))
                : IsPlainDictionary(member.Type)
        )
        {
            var plain = new DictionaryType(new BasicType('s'), new BasicType('v'));
            DictionaryType model = _hasSections ? new DictionaryType(new BasicType('s'), plain) : plain;
            return context.Mention(at, member.Symbol)
                ? new FieldModel(member.Symbol.Name, model, member.Parameter?.Name)
                {
                    Role = KeyRole.UnknownKeys,
                    NeedsInitializer = member.IsRequired,
                }
                : null;
        }

        context.Report(
            at,
            Rules.InvalidUnknownKeys,
            $"'{member.Type.Display()}' cannot hold unknown keys. Use 'Dictionary<string, {(_hasSections ? "Dictionary<string, Variant>" : "Variant")}>', 'IDictionary' or 'IReadOnlyDictionary'."
        );
        return null;
    }
}
