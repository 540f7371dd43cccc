using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit.Marshalling;

internal sealed class EnumNameBody(EnumType type) : ICodecBody
{
    public void WriteReader(SourceWriter source)
    {
        using SourceWriter.Scope arms = source.Block("return reader.ReadString() switch", ";");
        foreach (EnumName name in type.Names)
        {
            source.Line($"{Literals.Quote(name.WireName)} => {Value(name)},");
        }

        source.Line($"var name => throw {Known.Marshalling}.UnknownEnumName(name, {Literals.Quote(type.Name.SimpleName)}),");
    }

    public void WriteWriter(SourceWriter source)
    {
        using SourceWriter.Scope arms = source.Block("writer.WriteString(value switch", ");");
        foreach (EnumName name in type.Names.Where(name => !name.IsAlias))
        {
            source.Line($"{Value(name)} => {Literals.Quote(name.WireName)},");
        }

        source.Line(
            $"_ => throw {Known.Marshalling}.UnnamedEnumValue(writer, unchecked((long)value), {Literals.Quote(type.Name.SimpleName)}),"
        );
    }

    private string Value(EnumName name) => $"{type.Name.Qualified}.{Identifiers.Escape(name.Name)}";
}
