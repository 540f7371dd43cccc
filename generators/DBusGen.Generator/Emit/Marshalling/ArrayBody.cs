using DBusGen.Generator.Model;

namespace DBusGen.Generator.Emit.Marshalling;

internal sealed class ArrayBody(ArrayType type, Codec codec) : ICodecBody
{
    private bool HoldsNumbers => type.Element is BasicType { IsNumber: true };

    private string Element => CSharpNames.Qualified.Of(type.Element);

    /// <summary>Whether a value of the type may be sent from where it lies, and so must not change until it has gone.</summary>
    public static bool MayBeBorrowed(TypeModel type) =>
        type is ArrayType { Element: BasicType { Code: 'y' }, Kind: ArrayKind.Array or ArrayKind.Memory or ArrayKind.ReadOnlyMemory };

    public void WriteReader(SourceWriter source)
    {
        switch (type.Kind)
        {
            case ArrayKind.Array:
                WriteLoop(source, NewArray(), $"items[i] = {codec.Read(type.Element)};");
                break;
            case ArrayKind.List when HoldsNumbers:
                source.Line($"return new({codec.Read(As(ArrayKind.Array))});");
                break;
            case ArrayKind.List or ArrayKind.HashSet:
                string comparer =
                    type.Kind == ArrayKind.HashSet && DictionaryBody.ComparerFor(type.Element) is { } seeded ? $", {seeded}" : "";
                WriteLoop(source, $"new {CSharpNames.Qualified.Of(type)}(count{comparer})", $"items.Add({codec.Read(type.Element)});");
                break;
            case ArrayKind.IList or ArrayKind.ICollection:
                source.Line($"return {codec.Read(As(ArrayKind.List))};");
                break;
            case ArrayKind.ISet or ArrayKind.IReadOnlySet:
                source.Line($"return {codec.Read(As(ArrayKind.HashSet))};");
                break;
            case ArrayKind.ImmutableArray:
                source.Line($"return {Known.Interop}.ImmutableCollectionsMarshal.AsImmutableArray({codec.Read(As(ArrayKind.Array))});");
                break;
            default:
                source.Line($"return {codec.Read(As(ArrayKind.Array))};");
                break;
        }
    }

    public void WriteWriter(SourceWriter source)
    {
        if (type.Kind == ArrayKind.ImmutableArray)
        {
            source.Line($"{codec.Write(As(ArrayKind.Array), $"{Known.Interop}.ImmutableCollectionsMarshal.AsArray(value)")};");
            return;
        }

        if (type.Kind == ArrayKind.DBusBuffer)
        {
            source.Line($"{Known.Marshalling}.WriteBuffer(writer, value);");
            return;
        }

        if (MayBeBorrowed(type))
        {
            source.Line($"{Known.Marshalling}.WriteBytes(writer, value);");
            return;
        }

        string items = type.Kind is ArrayKind.Memory or ArrayKind.ReadOnlyMemory ? "value.Span" : "value";
        if (HoldsNumbers && type.Kind is ArrayKind.Array or ArrayKind.List or ArrayKind.Memory or ArrayKind.ReadOnlyMemory)
        {
            source.Line(
                $"writer.WriteFixedArray<{Element}>({(type.Kind == ArrayKind.List ? $"{Known.Interop}.CollectionsMarshal.AsSpan(value)" : items)});"
            );
            return;
        }

        if (
            type.Kind
            is ArrayKind.IList
                or ArrayKind.ICollection
                or ArrayKind.IEnumerable
                or ArrayKind.IReadOnlyList
                or ArrayKind.IReadOnlyCollection
        )
        {
            WriteShortcut(source, codec, As(ArrayKind.Array), "array");
            WriteShortcut(source, codec, As(ArrayKind.List), "list");
        }
        else if (type.Kind is ArrayKind.ISet or ArrayKind.IReadOnlySet)
        {
            WriteShortcut(source, codec, As(ArrayKind.HashSet), "set");
        }

        source.Line($"var scope = writer.BeginArray({Known.DBusType}.{BasicTypes.NameOf(type.Element.Signature[0])});");

        // Before C# 13, some compilers refuse to enumerate .NET 10's spans.
        bool isMemory = type.Kind is ArrayKind.Memory or ArrayKind.ReadOnlyMemory;
        if (isMemory)
        {
            source.Line($"var items = {items};");
        }

        using (source.Block(isMemory ? "for (int i = 0; i < items.Length; i++)" : "foreach (var item in value)"))
        {
            source.Line($"{codec.Write(type.Element, isMemory ? "items[i]" : "item")};");
        }

        source.Gap();
        source.Line("writer.EndArray(scope);");
    }

    /// <summary>Writes the usual class behind an interface directly, which spares a boxed enumerator.</summary>
    public static void WriteShortcut(SourceWriter source, Codec codec, TypeModel concrete, string name)
    {
        using (source.Block($"if (value is {CSharpNames.Qualified.Of(concrete)} {name})"))
        {
            source.Line($"{codec.Write(concrete, name)};");
            source.Line("return;");
        }

        source.Gap();
    }

    private ArrayType As(ArrayKind kind) => type with { Kind = kind };

    // The length of an array of arrays goes before the element's own brackets.
    private string NewArray()
    {
        string element = Element;
        string innermost = element.TrimEnd('[', ',', ']', '?');
        string suffix = element.Remove(0, innermost.Length);
        return $"new {innermost}{(suffix.FirstOrDefault() == '?' ? "?" : "")}[count]{suffix.Replace("?", "")}";
    }

    private void WriteLoop(SourceWriter source, string creation, string readItem)
    {
        source.Line($"int count = reader.BeginArray(\"{type.Element.Signature}\"u8, out var scope);");
        source.Line($"var items = {creation};");
        using (source.Block("for (int i = 0; i < count; i++)"))
        {
            source.Line(readItem);
        }

        source.Gap();
        source.Line("reader.EndArray(scope);");
        source.Line("return items;");
    }
}
