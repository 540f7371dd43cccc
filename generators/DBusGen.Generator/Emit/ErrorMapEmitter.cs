using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit;

/// <summary>Writes an assembly's one error map. Its name never changes, so that bindings do not depend on what it holds.</summary>
internal static class ErrorMapEmitter
{
    public const string Instance = $"global::{Namespace}.{ClassName}.Instance";

    private const string Namespace = "DBusGen.Generated";
    private const string ClassName = "AssemblyErrorMap";

    /// <param name="errors">Where two have the same name, the first is the one that a proxy throws.</param>
    public static SourceFile Emit(EquatableArray<ErrorModel> errors)
    {
        const string Base = $"{Known.Services}.ErrorMap";
        SourceWriter source = GeneratedFile.Begin(Namespace, errors.SelectMany(error => error.SuppressedWarnings).Distinct());
        source.GeneratedCodeAttribute();
        using (source.Block(errors.Count == 0 ? $"internal static class {ClassName}" : $"internal sealed class {ClassName} : {Base}"))
        {
            if (errors.Count == 0)
            {
                source.Arrow($"public static {Base}? Instance", "null");
            }
            else
            {
                source.Line($"public static {Base} Instance {{ get; }} = new {ClassName}();");
                WriteLookups(source, errors);
            }
        }

        return new SourceFile($"{Namespace}.{ClassName}.g.cs", source.ToString());
    }

    private static string Arguments(ErrorModel error) =>
        error.ExactArguments.Count > 1
            ? string.Join(", ", error.ExactArguments.Select(argument => argument.With("message")))
            : $"{Identifiers.Escape(error.MessageParameter)}: message";

    private static void WriteLookups(SourceWriter source, EquatableArray<ErrorModel> errors)
    {
        source.Gap();
        using (
            source.Block(
                "public override global::System.Exception? CreateException(string errorName, string message) => errorName switch",
                ";"
            )
        )
        {
            foreach (ErrorModel error in errors.GroupBy(error => error.WireName, (_, sameName) => sameName.First()))
            {
                source.Line($"{Literals.Quote(error.WireName)} => new {error.Type.Qualified}({Arguments(error)}),");
            }

            source.Line("_ => null,");
        }

        source.Gap();
        using (source.Block("public override string? GetErrorName(global::System.Exception exception) => exception switch", ";"))
        {
            foreach (ErrorModel error in errors.OrderByDescending(error => error.Depth))
            {
                source.Line($"{error.Type.Qualified} => {Literals.Quote(error.WireName)},");
            }

            source.Line("_ => null,");
        }
    }
}
