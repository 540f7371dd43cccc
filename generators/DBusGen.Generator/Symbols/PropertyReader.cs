using System.Collections.Immutable;
using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Reads one D-Bus property from its parts: a C# property, async accessors, or some of each.</summary>
internal sealed class PropertyReader(ReadContext context, TypeReader types)
{
    /// <summary>The C# name of the property that a member is part of, or null if it is part of none.</summary>
    public static string? NameOf(ISymbol member) =>
        member switch
        {
            IPropertySymbol => member.Name,
            IMethodSymbol when member.Attribute("DBusProperty") is not null => HasAccessorName(member)
                ? Identifiers.WithoutAsync(member.Name).Substring(3)
                : member.Name,
            _ => null,
        };

    public PropertyModel? Read(string name, IReadOnlyList<ISymbol> parts, Site site)
    {
        var property = new PropertyModel("", name, new BasicType('v')) { CanRead = false };
        ITypeSymbol? type = null;
        foreach (ISymbol part in parts)
        {
            Site at = context.At(site, part);
            PropertyModel before = property;
            if (AddPart(ref property, part, at) is not { } partType)
            {
                return null;
            }

            if (type is not null && !(CheckSameType(at, part, type, partType) && CheckAddsAccessor(at, part, before)))
            {
                return null;
            }

            type ??= partType;
        }

        List<AttributeData> attributes = [.. parts.SelectMany(AttributesOf)];
        string? wireName = Elements.WireName(
            context,
            context.At(site, parts[0]),
            "property",
            parts.SelectMany(part => part.GetAttributes()),
            name
        );
        ISymbol declaration = parts[0] is IMethodSymbol setter && IsSetter(setter) ? setter.Parameters[0] : parts[0];
        TypeModel? model = ReadType(type!, declaration, attributes, site);
        if (wireName is null || model is null || !CheckAgreement(attributes, parts, site))
        {
            return null;
        }

        property = property with
        {
            WireName = wireName,
            Type = model,
            Link = attributes.Find("DBusObject") is { } link ? LinkReader.Read(link, model, parts[0], site, context) : null,
            EmitsChanged = ModeOf(attributes, parts[0].ContainingType),
            EmitsEveryValue = attributes.Named("DBusProperty").Any(attribute => attribute.Option("EmitsEveryValue") is true),
        };
        return CheckEveryValue(property, parts[0], site) ? Elements.Describe(property, parts) : null;
    }

    private static bool HasAccessorName(ISymbol method) =>
        Identifiers.WithoutAsync(method.Name) is { Length: > 3 } name
        && name.Substring(0, 3) is "Get" or "Set"
        && Identifiers.IsValid(name.Substring(3));

    private static bool IsSetter(ISymbol part) => part.Name.StartsWith("Set", StringComparison.Ordinal);

    private static IEnumerable<AttributeData> AttributesOf(ISymbol part) =>
        part is IMethodSymbol method
            ?
            [
                .. method.GetAttributes(),
                .. method.GetReturnTypeAttributes(),
                .. method.Parameters.SelectMany(parameter => parameter.GetAttributes()),
            ]
            : part.GetAttributes().AsEnumerable();

    private static IEnumerable<object> StatedModes(IEnumerable<AttributeData> attributes) =>
        attributes.Named("DBusProperty").Select(attribute => attribute.Option("EmitsChanged")).OfType<object>();

    private static EmitsChanged ModeOf(List<AttributeData> attributes, INamedTypeSymbol owner)
    {
        string? stated = StatedModes(attributes).FirstOrDefault()?.ToString()
            ?? Elements.Annotation(attributes.Concat(owner.GetAttributes()), AnnotationModel.EmitsChangedSignal);
        return Enum.TryParse(stated, ignoreCase: true, out EmitsChanged mode) && Enum.IsDefined(typeof(EmitsChanged), mode)
            ? mode
            : EmitsChanged.True;
    }

    private TypeModel? ReadType(ITypeSymbol type, ISymbol declaration, List<AttributeData> attributes, Site site)
    {
        ITypeSymbol? present = type.NullableUnderlyingType();
        if (type is { IsReferenceType: true, NullableAnnotation: NullableAnnotation.Annotated })
        {
            present = type.WithNullableAnnotation(NullableAnnotation.NotAnnotated);
        }

        // A converter of the nullable type gives null a wire value of its own.
        if (present is null || (type.IsValueType && types.ConverterFor(type, Converter.AddTo(site, attributes, context)) is not null))
        {
            return types.ReadDeclared(type, declaration, attributes, site);
        }

        return types.ReadDeclared(present, declaration, attributes, site) switch
        {
            null => null,
            ConvertedType { AcceptsNull: true, IsValueType: false } converted => converted with { IsAnnotated = true },
            var value => new OptionalType(value),
        };
    }

    /// <summary>Adds the accessors of one part, and returns the type that it gives the property.</summary>
    private ITypeSymbol? AddPart(ref PropertyModel property, ISymbol part, Site site)
    {
        if (part is IPropertySymbol plain)
        {
            property = property with
            {
                CanRead = property.CanRead || plain.GetMethod is not null,
                CanWrite = property.CanWrite || plain.SetMethod is not null,
            };
            return plain.Type;
        }

        var method = (IMethodSymbol)part;
        (ImmutableArray<IParameterSymbol> parameters, ContextParameter? last) = MethodReader.SplitParameters(method);
        (ReturnKind kind, ITypeSymbol? value) = MethodReader.ReturnOf(method);
        var accessor = new AccessorModel(method.Name) { Returns = kind, Context = last };
        if (HasAccessorName(method) && kind != ReturnKind.Blocking && !method.IsGenericMethod && method.Attribute("DBusNoReply") is null)
        {
            if (!IsSetter(method) && parameters.IsEmpty && value is not null)
            {
                property = property with { CanRead = true, AsyncGetter = accessor };
                return value;
            }

            if (IsSetter(method) && value is null && parameters.Length == 1 && parameters[0].RefKind == RefKind.None)
            {
                property = property with { CanWrite = true, AsyncSetter = accessor with { ValueName = parameters[0].Name } };
                return parameters[0].Type;
            }
        }

        context.Report(
            site,
            Rules.InvalidAccessor,
            $"'{method.Display()}' cannot be a property's accessor. "
                + "Write 'Task<T> GetXAsync()' or 'Task SetXAsync(T value)', with 'ValueTask' or a last token or context if you like, and without [DBusNoReply]."
        );
        return null;
    }

    private bool CheckSameType(Site site, ISymbol part, ITypeSymbol first, ITypeSymbol other) =>
        first.SameAs(other)
        || context.Report(
            site,
            Rules.InvalidAccessor,
            $"'{part.Display()}' has the type '{other.Display()}', but its property has '{first.Display()}'. Use the same type for both."
        );

    private bool CheckAddsAccessor(Site site, ISymbol part, PropertyModel before)
    {
        (bool reads, bool writes) = part is IPropertySymbol plain
            ? (plain.GetMethod is not null, plain.SetMethod is not null)
            : (!IsSetter(part), IsSetter(part));
        return !(reads && before.CanRead) && !(writes && before.CanWrite)
            || context.Report(
                site,
                Rules.DuplicateName,
                $"The property '{before.Name}' already has a {(reads && before.CanRead ? "getter" : "setter")}. Remove one of the two."
            );
    }

    private bool CheckEveryValue(PropertyModel property, ISymbol part, Site site) =>
        !property.EmitsEveryValue
        || property.EmitsValues
        || context.Report(
            context.At(site, part),
            Rules.ConflictingAttributes,
            $"'{part.Display()}' has EmitsEveryValue, but its changes are not announced with their values. Give it a plain getter and EmitsChanged = True, or remove EmitsEveryValue."
        );

    private bool CheckAgreement(List<AttributeData> attributes, IReadOnlyList<ISymbol> parts, Site site) =>
        (
            StatedModes(attributes).Distinct().Count() <= 1
            && parts.Select(part => part.Attribute("DBusMember")?.Argument(0)).OfType<string>().Distinct().Count() <= 1
        )
        || context.Report(
            context.At(site, parts[parts.Count - 1]),
            Rules.ConflictingAttributes,
            $"'{parts[parts.Count - 1].Display()}' and '{parts[0].Display()}' give one property different names or modes. State each on only one of them."
        );
}
