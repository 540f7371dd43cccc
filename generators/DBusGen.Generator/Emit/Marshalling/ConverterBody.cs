using DBusGen.Generator.Model;

namespace DBusGen.Generator.Emit.Marshalling;

internal sealed class ConverterBody(ConvertedType type, Codec codec) : ICodecBody
{
    private string Wire => CSharpNames.Qualified.Of(type.Wire);

    public void WriteReader(SourceWriter source)
    {
        source.Line($"{Wire} wire = {codec.Read(type.Wire)};");
        source.Line($"return {Method("FromWire")}(wire);");
        WriteForwarder(source, "FromWire", Wire, type.Value);
    }

    public void WriteWriter(SourceWriter source)
    {
        source.Line($"{Wire} wire = {Method("ToWire")}(value);");
        source.Line($"{codec.Write(type.Wire, "wire")};");
        if (ArrayBody.MayBeBorrowed(type.Wire))
        {
            // The converter may fill the same array again for the next argument.
            source.Line($"{Known.Marshalling}.EndBorrowing(writer);");
        }

        WriteForwarder(source, "ToWire", type.Value, Wire);
    }

    private string Method(string name) => type.IsExplicit ? $"{name}<{type.Converter.Qualified}>" : $"{type.Converter.Qualified}.{name}";

    // An explicit implementation of a static member can only be reached through a type parameter.
    private void WriteForwarder(SourceWriter source, string name, string from, string to)
    {
        if (type.IsExplicit)
        {
            source.Gap();
            source.Arrow(
                $"static {to} {name}<T>({from} input) where T : global::DBusGen.IDBusConverter<{type.Value}, {Wire}>",
                $"T.{name}(input)"
            );
        }
    }
}
