using DBusGen.Generator.Model;

namespace DBusGen.Generator.Emit.Marshalling;

internal sealed class TupleBody(TupleType type, Codec codec) : ICodecBody
{
    public void WriteReader(SourceWriter source)
    {
        source.Line("reader.BeginStruct();");
        source.Line(type.Elements.Count == 1 ? $"var value = new {CSharpNames.Qualified.Of(type)}(" : "var value = (");
        source.List([.. type.Elements.Select(element => codec.Read(element.Type))], ");");
        source.Line("reader.EndStruct();");
        source.Line("return value;");
    }

    public void WriteWriter(SourceWriter source) =>
        DictionaryBody.WriteEntry(source, type.Elements.Select((element, i) => codec.Write(element.Type, $"value.Item{i + 1}")));
}
