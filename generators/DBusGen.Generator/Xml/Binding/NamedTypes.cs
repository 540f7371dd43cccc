using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>A Telepathy type, with the item and namespace in which it would be declared.</summary>
internal sealed class NamedType(SourceType source, XmlItem owner, string? interfaceName, string @namespace)
{
    public SourceType Source => source;

    public XmlItem Owner => owner;

    public string? InterfaceName => interfaceName;

    public string Namespace => @namespace;

    public bool IsPublic { get; set; }

    public TypeName? Name { get; set; }

    public TypeModel? Model { get; set; }

    /// <summary>Set once the type is wanted.</summary>
    public Declaration? Declaration { get; set; }
}

/// <summary>Resolves <c>tp:type</c> references, which may reach into other files, and builds each type on first use.</summary>
internal sealed class NamedTypes
{
    private readonly ILookup<(string? Namespace, string Name, string Signature), NamedType> _byName;
    private readonly ILookup<(string? Namespace, string? Name), NamedType> _byArrayName;

    public NamedTypes(IEnumerable<NamedType> definitions, TypeNamer namer)
    {
        // A file that is listed twice, or copied, still gives each type once.
        All =
        [
            .. definitions.GroupBy(
                type => (type.Namespace, type.Source),
                (_, copies) =>
                {
                    copies.First().IsPublic = copies.Any(copy => copy.Owner.Options.IsPublic);
                    return copies.First();
                }
            ),
        ];
        foreach (
            var type in All.Where(type => type.Source.Kind != NamedTypeKind.Mapping)
                .OrderBy(type => type.InterfaceName, StringComparer.Ordinal)
        )
        {
            type.Name = namer.Claim(type.Namespace, type.Source);
        }

        _byName = All.ToLookup(type => (type.Owner.Options.Namespace, type.Source.Name, type.Source.Signature));
        _byArrayName = All.ToLookup(type => (type.Owner.Options.Namespace, type.Source.ArrayName));
    }

    public IReadOnlyList<NamedType> All { get; }

    /// <summary>The argument's named type if one with its signature is in reach, or else its plain type.</summary>
    public TypeModel TypeOf(SourceArgument argument, XmlItem item, string? interfaceName, bool isPublic)
    {
        string name = argument.NamedType ?? "";
        string signature = argument.Signature;
        int rank = 0;
        for (; name.EndsWith("[]", StringComparison.Ordinal) && signature is ['a', not '{', ..]; rank++)
        {
            name = name[..^2];
            signature = signature[1..];
        }

        var match = _byName[(item.Options.Namespace, name, signature)]
            .Concat(_byArrayName[(item.Options.Namespace, name)].Where(type => $"a{type.Source.Signature}" == signature))
            .Where(type => type.IsPublic || !isPublic)
            .OrderBy(type => type.InterfaceName != interfaceName)
            .ThenBy(type => type.Owner.Document.Path != item.Document.Path)
            .FirstOrDefault();
        return match is null
            ? PlainTypes.Of(argument.Signature.AsSpan())
            : Enumerable
                .Range(0, rank + signature.Length - match.Source.Signature.Length)
                .Aggregate(Build(match), (element, _) => new ArrayType(element));
    }

    /// <summary>A field's signature is shorter than its type's, so types that name each other cannot recurse for ever.</summary>
    public TypeModel Build(NamedType type)
    {
        if (type.Model is not null)
        {
            return type.Model;
        }

        TypeModel[] fields = [.. type.Source.Fields.Select(field => TypeOf(field, type.Owner, type.InterfaceName, type.IsPublic))];
        return type.Model = type.Source.Kind switch
        {
            NamedTypeKind.Mapping => new DictionaryType(fields[0], fields[1]),
            NamedTypeKind.Struct => DeclareStruct(type, type.Name!, fields),
            _ => DeclareEnum(type, type.Name!),
        };
    }

    private static StructType DeclareStruct(NamedType type, TypeName name, TypeModel[] fieldTypes)
    {
        var fields = type.Source.Fields;
        HashSet<string> reserved = [.. ReservedNames.OfRecord(name.Name)];
        string[] names = MemberNamer.Unique(
            [
                .. fields
                    .Select((field, index) => MemberNamer.PascalCase(field.Name, $"Item{index + 1}"))
                    .Select(text => reserved.Contains(text) ? $"{text}Value" : text),
            ],
            reserved
        );
        var model = new StructType(
            name,
            [.. names.Select((text, i) => new FieldModel(text, fieldTypes[i], text) { Documentation = fields[i].Notes.Documentation })],
            IsValueType: true
        );
        type.Declaration = new StructDeclaration(model) { IsPublic = type.IsPublic, Documentation = type.Source.Documentation };
        return model;
    }

    private static EnumType DeclareEnum(NamedType type, TypeName name)
    {
        bool byName = type.Source.Signature == "s";
        SourceEnumValue[] values =
        [
            .. byName ? type.Source.Values.GroupBy(value => value.Text, (_, same) => same.First()) : type.Source.Values,
        ];
        string[] names = MemberNamer.Unique([.. values.Select(value => MemberNamer.PascalCase(value.Name, "Unnamed"))], []);
        var model = new EnumType(name, type.Source.Signature[0])
        {
            Names = byName ? [.. values.Select((value, i) => new EnumName(names[i], value.Text))] : [],
        };
        type.Declaration = new EnumDeclaration(
            model,
            [.. values.Select((value, i) => new EnumValue(names[i], value.Number, value.Documentation))]
        )
        {
            IsPublic = type.IsPublic,
            IsFlags = type.Source.Kind == NamedTypeKind.Flags,
            Documentation = type.Source.Documentation,
        };
        return model;
    }
}
