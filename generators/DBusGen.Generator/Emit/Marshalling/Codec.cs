using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit.Marshalling;

/// <summary>Hands out the code that reads and writes values, and then writes the static methods that this code called for.</summary>
/// <param name="className">The class that will hold the methods, or null if it is the class that uses them.</param>
/// <param name="scope">The names in that class.</param>
internal sealed class Codec(string? className, NameScope scope)
{
    private readonly Dictionary<TypeModel, string> _readers = [];
    private readonly Dictionary<TypeModel, string> _writers = [];
    private readonly Queue<Action<SourceWriter>> _pending = new();
    private string _prefix = className is null ? "" : $"{className}.";

    public string Modifiers { get; } = className is null ? "private static" : "public static";

    /// <summary>An expression that reads a value from <c>reader</c>.</summary>
    public string Read(TypeModel type) => DirectRead(type) ?? $"{Reader(type)}(ref reader)";

    /// <summary>A call that writes the value.</summary>
    public string Write(TypeModel type, string value, string writer = "writer") =>
        DirectWrite(type, value, writer) ?? $"{Writer(type)}({writer}, {value})";

    /// <summary>A method that fits <c>ReadValue</c>.</summary>
    public string Reader(TypeModel type) => Shared(_readers, "Read", type, WriteReader);

    /// <summary>A method that fits <c>WriteValue</c>.</summary>
    public string Writer(TypeModel type) => Shared(_writers, "Write", type, WriteWriter);

    /// <summary>Adds a method, given the code that writes it under its final name, and returns a reference to it.</summary>
    public string Add(string name, Action<SourceWriter, string> write) => _prefix + Enqueue(name, write);

    public string ReaderHeader(TypeModel type, string name) =>
        $"{Modifiers} {CSharpNames.Qualified.Of(type)} {name}(ref {Known.Reader} reader)";

    public string WriterHeader(TypeModel type, string name) =>
        $"{Modifiers} void {name}({Known.Writer} writer, {CSharpNames.Qualified.Of(type)} value)";

    /// <summary>An expression that puts the value in a variant. An optional value that is null gives the default variant.</summary>
    public string ToVariant(TypeModel type, string value)
    {
        if (type is OptionalType optional)
        {
            string method = Add($"ToVariantIfAny{Describe(optional.Value)}", (source, name) =>
                source.Arrow(
                    $"{Modifiers} {Known.Variant} {name}({CSharpNames.Qualified.Of(type)} value)",
                    $"value is {{ }} present ? {ToVariant(optional.Value, "present")} : default({Known.Variant})"
                )
            );
            return $"{method}({value})";
        }

        return type is BasicType { Code: not 'v' }
            ? $"({Known.Variant}){value}"
            : $"{Known.Marshalling}.ToVariant(\"{type.Signature}\", {value}, {Writer(type)})";
    }

    /// <summary>An expression that takes a value out of the variant.</summary>
    public string FromVariant(TypeModel type, string variant) =>
        type is BasicType { Code: not 'v' } basic
            ? $"{variant}.Get{BasicTypes.NameOf(basic.Code)}()"
            : $"{Known.Marshalling}.FromVariant({variant}, \"{type.Signature}\", {Reader(type)})";

    public void WriteMethods(SourceWriter source)
    {
        _prefix = "";
        while (_pending.Count > 0)
        {
            source.Gap();
            _pending.Dequeue()(source);
        }
    }

    private static string? DirectRead(TypeModel type) =>
        type switch
        {
            BasicType basic => $"reader.Read{BasicTypes.NameOf(basic.Code)}()",
            HandleType handle when handle.Name == HandleType.SafeHandle.Name || handle.Name == HandleType.SafeFileHandle.Name =>
                "reader.ReadHandle()",
            HandleType handle => $"reader.ReadHandle<{handle.Name.Qualified}>()",
            EnumType { Code: not 's' } @enum => $"({@enum.Name.Qualified})reader.Read{BasicTypes.NameOf(@enum.Code)}()",
            ArrayType { Kind: ArrayKind.Array, Element: BasicType { IsNumber: true } number } =>
                $"reader.ReadFixedArray<{BasicTypes.KeywordOf(number.Code)}>()",
            ArrayType { Kind: ArrayKind.ReadOnlySpan, Element: BasicType number } =>
                $"{Known.Marshalling}.BorrowArray<{BasicTypes.KeywordOf(number.Code)}>(ref reader)",
            ArrayType { Kind: ArrayKind.DBusBuffer, Element: BasicType number } =>
                $"{Known.Marshalling}.ReadBuffer<{BasicTypes.KeywordOf(number.Code)}>(ref reader)",
            _ => null,
        };

    private static string? DirectWrite(TypeModel type, string value, string writer) =>
        type switch
        {
            BasicType basic => $"{writer}.Write{BasicTypes.NameOf(basic.Code)}({value})",
            HandleType => $"{writer}.WriteHandle({value})",
            ArrayType { Kind: ArrayKind.ReadOnlySpan } => $"{writer}.WriteFixedArray({value})",
            EnumType { Code: not 's' } @enum =>
                $"{writer}.Write{BasicTypes.NameOf(@enum.Code)}(({BasicTypes.KeywordOf(@enum.Code)}){value})",
            _ => null,
        };

    /// <summary>Names a type's methods. A long name would say less than the signature beside it.</summary>
    private static string Describe(TypeModel type)
    {
        const int MaxLength = 40;
        (string parts, string kind) = type switch
        {
            BasicType basic => ("", BasicTypes.NameOf(basic.Code)),
            HandleType handle => ("", handle.Name.SimpleName),
            EnumType @enum => ("", @enum.Name.SimpleName),
            ObjectType @object => ("", @object.Name.SimpleName),
            OptionalType optional => (Describe(optional.Value), "OrNull"),
            ConvertedType converted => ("", $"With{converted.Converter.SimpleName}"),
            ArrayType array => (Describe(array.Element), array.Kind.ToString().Replace("IReadOnly", "ReadOnly")),
            DictionaryType map => (Describe(map.Key) + Describe(map.Value), map.Kind.ToString().Replace("IReadOnly", "ReadOnly")),
            TupleType tuple => (string.Concat(tuple.Elements.Select(element => Describe(element.Type))), "Tuple"),
            _ => throw new ArgumentOutOfRangeException(nameof(type), type, "Unknown kind of type."),
        };
        return parts.Length > MaxLength ? kind : parts + kind;
    }

    private string Enqueue(string name, Action<SourceWriter, string> write)
    {
        string unique = scope.Claim(name);
        _pending.Enqueue(source => write(source, unique));
        return unique;
    }

    private string Shared(Dictionary<TypeModel, string> methods, string verb, TypeModel type, Action<SourceWriter, TypeModel, string> write)
    {
        TypeModel key = type.IsAnnotated ? type with { IsAnnotated = false } : type;
        if (!methods.TryGetValue(key, out string? name))
        {
            methods[key] = name = Enqueue(verb + Describe(key), (source, unique) => write(source, key, unique));
        }

        return _prefix + name;
    }

    private void WriteReader(SourceWriter source, TypeModel type, string name)
    {
        if (DirectRead(type) is { } expression)
        {
            source.Arrow(ReaderHeader(type, name), expression);
            return;
        }

        using (source.Block(ReaderHeader(type, name)))
        {
            BodyOf(type).WriteReader(source);
        }
    }

    private void WriteWriter(SourceWriter source, TypeModel type, string name)
    {
        if (DirectWrite(type, "value", "writer") is { } call)
        {
            source.Arrow(WriterHeader(type, name), call);
            return;
        }

        using (source.Block(WriterHeader(type, name)))
        {
            if (!type.IsValueType && type is not ConvertedType { AcceptsNull: true })
            {
                source.Line($"{Known.Marshalling}.NotNull(writer, value);");
            }

            BodyOf(type).WriteWriter(source);
        }
    }

    private ICodecBody BodyOf(TypeModel type) =>
        type switch
        {
            ArrayType array => new ArrayBody(array, this),
            DictionaryType dictionary => new DictionaryBody(dictionary, this),
            TupleType tuple => new TupleBody(tuple, this),
            StructType @struct => new StructBody(@struct, this),
            VardictType vardict => new VardictBody(vardict, this),
            EnumType @enum => new EnumNameBody(@enum),
            OptionalType optional => new OptionalBody(optional, this),
            ConvertedType converted => new ConverterBody(converted, this),
            _ => throw new ArgumentOutOfRangeException(nameof(type), type, "Unknown kind of type."),
        };
}
