using DBusGen.Generator.Emit.Marshalling;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit;

/// <summary>Writes the methods that put a type of the user's into a variant and take it out again.</summary>
internal static class VariantExtensionsEmitter
{
    public static SourceFile Emit(VariantExtensionsModel model)
    {
        SourceWriter source = GeneratedFile.Begin(model.Name.Namespace, model.SuppressedWarnings, model.IsPublic);
        Write(source, model);
        return SourceFile.Create(model.Name.FullName, "Variant", source.ToString());
    }

    public static void Write(SourceWriter source, VariantExtensionsModel model)
    {
        var codec = new Codec(null, new NameScope([model.ClassName]));
        string type = model.Name.Qualified;
        string name = DocComments.Code(model.Name.SimpleName);
        string signature = DocComments.Code(model.Type.Signature);

        source.Gap();
        source.Summary($"Converts between {name} and a variant.");
        source.GeneratedCodeAttribute();
        using SourceWriter.Scope body = source.Block($"{(model.IsPublic ? "public" : "internal")} static class {model.ClassName}");
        source.Summary($"Puts the value in a variant of type {signature}.");
        source.Arrow($"public static {Known.Variant} ToVariant(this {type} value)", codec.ToVariant(model.Type, "value"));
        source.Gap();
        source.Summary($"Takes the {name} out of a variant of type {signature}.");
        source.Line("/// <exception cref=\"global::System.InvalidCastException\">The variant holds another type.</exception>");
        source.Arrow(
            $"public static {type} To{model.Name.SimpleName}(this {Known.Variant} variant)",
            codec.FromVariant(model.Type, "variant")
        );
        codec.WriteMethods(source);
    }
}
