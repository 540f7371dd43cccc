using DBusGen.Generator.Emit;
using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Binding;

namespace DBusGen.Generator.Xml;

internal static class XmlEmitter
{
    public static IEnumerable<SourceFile> Emit(XmlUnit unit)
    {
        yield return DeclarationEmitter.Emit(unit.Declaration, DeclarationStyle.Generated);
        if (unit.Binding is { Generate: not GeneratedClasses.None } binding)
        {
            yield return BindingEmitter.Emit(binding);
        }
    }
}
