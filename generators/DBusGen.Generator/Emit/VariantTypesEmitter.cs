using DBusGen.Generator.Emit.Marshalling;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit;

/// <summary>Writes the marshalling of the types that an assembly's calls put into variants, and hands it to the runtime.</summary>
internal static class VariantTypesEmitter
{
    public const string ClassName = "DBusGenVariantTypes";

    /// <summary>Each type has an overload of this, by which the analyzer knows what the generator has seen.</summary>
    public const string MethodName = "Add";

    public static SourceFile Emit(EquatableArray<VariantTypeModel> types)
    {
        // CA2255 warns a library of module initializers. This one only fills fields.
        SourceWriter source = GeneratedFile.Begin("", ["CA2255", .. types.SelectMany(type => type.SuppressedWarnings).Distinct()]);
        var codec = new Codec(null, new NameScope([ClassName, MethodName, "AddAll"]));
        source.GeneratedCodeAttribute();
        using (source.Block($"file static class {ClassName}"))
        {
            source.Line("[global::System.Runtime.CompilerServices.ModuleInitializer]");
            using (source.Block("internal static void AddAll()"))
            {
                foreach (VariantTypeModel model in types)
                {
                    source.Line($"{MethodName}(default({CSharpNames.Qualified.Of(model.Type)}));");
                }
            }

            foreach (TypeModel type in types.Select(model => model.Type))
            {
                string name = CSharpNames.Qualified.Of(type);
                string converters = Literals.Quote(string.Join(" ", ConvertersOf(type)));
                source.Gap();
                source.Arrow(
                    $"private static void {MethodName}({name} _)",
                    $"{Known.Marshalling}.AddVariantType<{name}>(\"{type.Signature}\", {converters}, {codec.Reader(type)}, {codec.Writer(type)})"
                );
            }

            codec.WriteMethods(source);
        }

        return SourceFile.Create("DBusGen", "VariantTypes", source.ToString());
    }

    /// <summary>
    /// The converters that an assembly can choose for the type. It skips struct and dictionary types, whose members use the same converters
    /// in every assembly.
    /// </summary>
    private static IEnumerable<string> ConvertersOf(TypeModel type) =>
        type switch
        {
            ConvertedType converted => ConvertersOf(converted.Wire).Prepend(converted.Converter.FullName),
            ArrayType array => ConvertersOf(array.Element),
            DictionaryType map => ConvertersOf(map.Key).Concat(ConvertersOf(map.Value)),
            TupleType tuple => tuple.Elements.SelectMany(element => ConvertersOf(element.Type)),
            _ => [],
        };
}
