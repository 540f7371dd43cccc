using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit.Marshalling;

/// <summary>Marshals the arguments of a message, which follow each other with no struct around them.</summary>
internal static class ArgumentLists
{
    /// <summary>A method that reads one or more arguments as one value.</summary>
    public static string Reader(this Codec codec, EquatableArray<ArgumentModel> arguments, string subject) =>
        arguments.Count == 1 ? codec.Reader(arguments[0].Type) : codec.Add($"Read{subject}", (source, name) =>
            {
                source.Line($"{codec.ReaderHeader(arguments.AsOneValue()!, name)} => (");
                source.List([.. arguments.Select(argument => codec.Read(argument.Type))], ");");
            });

    /// <summary>A method that writes one or more arguments from one value.</summary>
    /// <param name="codec">The codec to add the method to.</param>
    /// <param name="arguments">The arguments.</param>
    /// <param name="subject">What to name the method after.</param>
    /// <param name="unnamed">What errors call an argument that has no name.</param>
    public static string Writer(this Codec codec, EquatableArray<ArgumentModel> arguments, string subject, string unnamed)
    {
        if (arguments.Count == 1 && !CanFail(arguments[0].Type))
        {
            return codec.Writer(arguments[0].Type);
        }

        return codec.Add($"Write{subject}", (source, name) =>
        {
            using SourceWriter.Scope body = source.Block(codec.WriterHeader(arguments.AsOneValue()!, name));
            for (int i = 0; i < arguments.Count; i++)
            {
                string label =
                    arguments[i].Name.Length > 0
                        ? arguments[i].Name
                        : arguments[i].WireName ?? (arguments.Count == 1 ? unnamed : $"{unnamed}{i + 1}");
                codec.WriteArgument(source, arguments[i].Type, label, arguments.Count == 1 ? "value" : $"value.Item{i + 1}", "writer");
            }
        });
    }

    public static void WriteArgument(this Codec codec, SourceWriter source, TypeModel type, string label, string value, string writer)
    {
        if (CanFail(type))
        {
            source.Line($"{Known.Marshalling}.NameArgument({writer}, {Literals.Quote(label)});");
        }

        source.Line($"{codec.Write(type, value, writer)};");
    }

    private static bool CanFail(TypeModel type) =>
        type is not (BasicType { IsNumber: true } or BasicType { Code: 'b' } or EnumType { Code: not 's' });
}
