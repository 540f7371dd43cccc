using DBusGen.Generator.Model;

namespace DBusGen.Generator.Emit.Marshalling;

/// <summary>A property that is present. No message can make one absent, so a null is refused.</summary>
internal sealed class OptionalBody(OptionalType type, Codec codec) : ICodecBody
{
    public void WriteReader(SourceWriter source) => source.Line($"return {codec.Read(type.Value)};");

    public void WriteWriter(SourceWriter source)
    {
        string present = type.IsValueType ? $"{Known.Marshalling}.HasValue(writer, value)" : "value";
        source.Line($"{codec.Write(type.Value, present)};");
    }
}
