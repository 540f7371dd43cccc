using DBusGen.Generator.Model;

namespace DBusGen.Generator.Emit.Marshalling;

internal sealed class DictionaryBody(DictionaryType type, Codec codec) : ICodecBody
{
    private bool IsInterface => type.Kind is DictionaryKind.IDictionary or DictionaryKind.IReadOnlyDictionary;

    private DictionaryType Plain => type with { Kind = DictionaryKind.Dictionary };

    public void WriteReader(SourceWriter source)
    {
        if (IsInterface)
        {
            source.Line($"return {codec.Read(Plain)};");
            return;
        }

        string name = CSharpNames.Qualified.Of(type);
        string? comparer = ComparerFor(type.Key);
        source.Line($"int count = reader.BeginArray(\"{{{type.Key.Signature}{type.Value.Signature}}}\"u8, out var scope);");
        source.Line(
            type.Kind switch
            {
                DictionaryKind.ImmutableDictionary =>
                    $"var entries = {name}.Empty{(comparer is null ? "" : $".WithComparers({comparer})")}.ToBuilder();",

                // The default comparer follows the culture, and would merge keys that differ on the wire.
                DictionaryKind.SortedDictionary =>
                    $"var entries = new {name}({(type.Key is BasicType { Code: 's' } ? "global::System.StringComparer.Ordinal" : "")});",
                _ => $"var entries = new {name}(count{(comparer is null ? "" : $", {comparer}")});",
            }
        );
        using (source.Block("for (int i = 0; i < count; i++)"))
        {
            source.Line("reader.BeginStruct();");
            source.Line($"var key = {codec.Read(type.Key)};");
            source.Line($"entries[key] = {codec.Read(type.Value)};");
            source.Line("reader.EndStruct();");
        }

        source.Gap();
        source.Line("reader.EndArray(scope);");
        source.Line(type.Kind == DictionaryKind.ImmutableDictionary ? "return entries.ToImmutable();" : "return entries;");
    }

    public void WriteWriter(SourceWriter source)
    {
        if (IsInterface)
        {
            ArrayBody.WriteShortcut(source, codec, Plain, "dictionary");
        }

        source.Line($"var scope = writer.BeginArray({Known.DBusType}.DictEntry);");
        using (source.Block("foreach (var entry in value)"))
        {
            WriteEntry(source, codec.Write(type.Key, "entry.Key"), codec.Write(type.Value, "entry.Value"));
        }

        source.Gap();
        source.Line("writer.EndArray(scope);");
    }

    /// <summary>The comparer for <c>count</c> received keys, if their type has enough values for a peer to make them collide.</summary>
    public static string? ComparerFor(TypeModel key) =>
        key is BasicType or EnumType && key.Signature is "i" or "u" or "x" or "t" or "d"
            ? $"{Known.Services}.ReceivedKeys.Comparer<{CSharpNames.Qualified.Of(key)}>(count)"
            : null;

    /// <summary>Writes a struct or dict entry whose fields the calls write.</summary>
    public static void WriteEntry(SourceWriter source, params IEnumerable<string> calls)
    {
        source.Line("writer.BeginStruct();");
        foreach (string call in calls)
        {
            source.Line($"{call};");
        }

        source.Line("writer.EndStruct();");
    }
}
