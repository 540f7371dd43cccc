using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit.Marshalling;

internal sealed class StructBody(StructType type, Codec codec) : ICodecBody
{
    public void WriteReader(SourceWriter source)
    {
        var locals = new FieldLocals(type);
        source.Line("reader.BeginStruct();");
        foreach (FieldModel field in type.Fields)
        {
            source.Line($"{CSharpNames.Qualified.Of(field.Type)} {locals[field]} = {codec.Read(field.Type)};");
        }

        source.Line("reader.EndStruct();");
        locals.WriteCreation(source, "return ", field => locals[field]);
    }

    public void WriteWriter(SourceWriter source) =>
        DictionaryBody.WriteEntry(source, type.Fields.Select(field => codec.Write(field.Type, $"value.{Identifiers.Escape(field.Name)}")));
}
