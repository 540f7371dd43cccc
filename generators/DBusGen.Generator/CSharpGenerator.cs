using System.Collections.Immutable;
using DBusGen.Generator.Emit;
using DBusGen.Generator.Model;
using DBusGen.Generator.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace DBusGen.Generator;

/// <summary>Generates code for C# declarations. It reports nothing: that is <see cref="DeclarationAnalyzer"/>'s part.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class CSharpGenerator : IIncrementalGenerator
{
    internal const string BindingsStep = "Bindings";
    internal const string VariantExtensionsStep = "VariantExtensions";
    internal const string VariantTypesStep = "VariantTypes";
    internal const string ErrorsStep = "Errors";

    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        foreach (string marker in new[] { "DBusInterface", "DBusBindings" })
        {
            Output(context, Marked(context, marker, ReadBindings).WithTrackingName(BindingsStep), BindingEmitter.Emit);
        }

        foreach (string marker in MarkedTypeReader.Markers)
        {
            Output(context, Marked(context, marker, ReadMarkedType).WithTrackingName(VariantExtensionsStep), VariantExtensionsEmitter.Emit);
        }

        IncrementalValuesProvider<EquatableArray<VariantTypeModel>> variantTypes = context
            .SyntaxProvider.CreateSyntaxProvider(static (node, _) => VariantCalls.MayBeOne(node), ReadVariantTypes)
            .Where(static types => types.Count > 0)
            .Collect()
            .SelectMany(static (found, _) => found.IsEmpty ? [] : new[] { OneOfEach(found) })
            .WithTrackingName(VariantTypesStep);
        Output(context, variantTypes, VariantTypesEmitter.Emit);

        IncrementalValueProvider<EquatableArray<ErrorModel>?> errors = Marked(context, "DBusError", ReadError)
            .Collect()
            .Combine(context.CompilationProvider.Select(ReadReferencedErrors))
            .Select(static (found, _) => Merge(found.Left, found.Right))
            .WithTrackingName(ErrorsStep);
        Output(context, errors.SelectMany(static (map, _) => map is { } all ? new[] { all } : []), ErrorMapEmitter.Emit);
    }

    private static IncrementalValuesProvider<T> Marked<T>(
        IncrementalGeneratorInitializationContext context,
        string attribute,
        Func<GeneratorAttributeSyntaxContext, CancellationToken, IEnumerable<T?>> read
    )
        where T : class =>
        context
            .SyntaxProvider.ForAttributeWithMetadataName(
                $"DBusGen.{attribute}Attribute",
                static (_, _) => true,
                (target, token) => read(target, token).OfType<T>().ToEquatableArray()
            )
            .SelectMany(static (models, _) => models);

    private static void Output<T>(
        IncrementalGeneratorInitializationContext context,
        IncrementalValuesProvider<T> models,
        Func<T, SourceFile> emit
    ) => context.RegisterSourceOutput(LanguageVersionCheck.IfCompilable(context, models), (output, model) =>
        {
            SourceFile file = emit(model);
            output.AddSource(file.HintName, file.Text);
        });

    // A type can be found through several attributes or parts, but must be generated only once.
    private static bool IsFoundBy(GeneratorAttributeSyntaxContext target, AttributeData? attribute) =>
        attribute?.ApplicationSyntaxReference is { } syntax
        && target.Attributes.Contains(attribute)
        && target.TargetNode.Span.Contains(syntax.Span);

    private static IEnumerable<BindingModel?> ReadBindings(GeneratorAttributeSyntaxContext target, CancellationToken token)
    {
        IEnumerable<BindingRequest> requests = target.TargetSymbol switch
        {
            IAssemblySymbol assembly => BindingRequest.ImportsOf(assembly),
            INamedTypeSymbol type when type.Attribute("DBusInterface") is { } attribute => [new BindingRequest(type, attribute)],
            _ => [],
        };
        return requests
            .Where(request => IsFoundBy(target, request.Attribute))
            .Select(request => BindingReader.Read(request, target.SemanticModel.Compilation, token).Model);
    }

    private static IEnumerable<VariantExtensionsModel?> ReadMarkedType(GeneratorAttributeSyntaxContext target, CancellationToken token) =>
        target.TargetSymbol is INamedTypeSymbol type && IsFoundBy(target, MarkedTypeReader.FirstMarker(type))
            ? [MarkedTypeReader.Read(type, target.SemanticModel.Compilation, token).Model]
            : [];

    private static EquatableArray<VariantTypeModel> ReadVariantTypes(GeneratorSyntaxContext call, CancellationToken token)
    {
        List<VariantTypeModel> models = [];
        foreach (ITypeSymbol type in VariantCalls.FindTypes(call.Node, call.SemanticModel, token))
        {
            var reader = new SymbolReader(call.SemanticModel.Compilation, token);
            if (
                reader.ReadType(type.WithNullableAnnotation(NullableAnnotation.None)) is { } model
                && CanGenerateFor(call.SemanticModel.Compilation)
            )
            {
                models.Add(new VariantTypeModel(VariantCalls.KeyOf(type), model, reader.SuppressedWarnings));
            }
        }

        return [.. models];
    }

    private static EquatableArray<VariantTypeModel> OneOfEach(ImmutableArray<EquatableArray<VariantTypeModel>> found) =>
        [
            .. found
                .SelectMany(types => types)
                .GroupBy(type => type.Key, (_, same) => same.First())
                .OrderBy(type => type.Key, StringComparer.Ordinal),
        ];

    private static bool CanGenerateFor(Compilation compilation) =>
        compilation is CSharpCompilation { LanguageVersion: >= LanguageVersion.CSharp12 }
        && compilation.GetTypeByMetadataName("DBusGen.DBusErrorAttribute") is not null;

    private static IEnumerable<ErrorModel?> ReadError(GeneratorAttributeSyntaxContext target, CancellationToken token) =>
        target.TargetSymbol is INamedTypeSymbol type && IsFoundBy(target, type.Attribute("DBusError"))
            ? [ErrorReader.Read(type, target.SemanticModel.Compilation, token).Model]
            : [];

    /// <summary>
    /// The error classes of referenced assemblies. Null if the project cannot have bindings, since an error map would not compile there.
    /// </summary>
    private static EquatableArray<ErrorModel>? ReadReferencedErrors(Compilation compilation, CancellationToken token) =>
        CanGenerateFor(compilation) ? ErrorReader.ReadReferences(compilation, token) : (EquatableArray<ErrorModel>?)null;

    private static EquatableArray<ErrorModel>? Merge(ImmutableArray<ErrorModel> own, EquatableArray<ErrorModel>? referenced) =>
        referenced is { } others ? Sorted(own).Concat(Sorted(others)).ToEquatableArray() : (EquatableArray<ErrorModel>?)null;

    private static IEnumerable<ErrorModel> Sorted(IEnumerable<ErrorModel> errors) =>
        errors.OrderBy(error => error.Depth).ThenBy(error => error.Type.FullName, StringComparer.Ordinal);
}
