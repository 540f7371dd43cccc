using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using static DBusGen.Generator.Emit.DocComments;
using static DBusGen.Generator.Naming.Literals;

namespace DBusGen.Generator.Emit;

/// <summary>Writes a C# interface, with the attributes from which the C# front end would read the same model.</summary>
internal sealed class InterfaceEmitter(InterfaceDeclaration declaration, SourceWriter source, CSharpNames names, DeclarationStyle style)
{
    public const string ContextDocumentation = "The call's cancellation token, timeout and flags; in a service, also who is calling.";

    private readonly InterfaceModel _model = declaration.Interface;

    /// <summary>The delegate that the interface declares for each signal, if an <c>Action</c> will not do.</summary>
    public static Dictionary<string, string> DelegateNames(InterfaceModel model)
    {
        IEnumerable<MemberModel> members = [.. model.Methods, .. model.Properties, .. model.Signals];
        var scope = new NameScope([model.Name.SimpleName, .. members.Select(member => member.Name)]);
        return model.Signals.ToDictionary(signal => signal.Name, signal => scope.Claim($"{signal.Name}Handler"));
    }

    public static void DocumentParameter(SourceWriter source, ArgumentModel argument) =>
        source.Param(argument.Name, argument.Documentation, $"An argument of type {Code(argument.Type.Signature)}.");

    public void Write()
    {
        string generate =
            declaration.Generate == GeneratedClasses.Both
                ? ""
                : $", Generate = {names.Of("DBusGen", "DBusGenerate")}.{declaration.Generate}";
        string service = _model.DefaultService is null ? "" : $", DefaultService = {Quote(_model.DefaultService)}";
        string path = _model.DefaultPath is null ? "" : $", DefaultPath = {Quote(_model.DefaultPath)}";
        source.Summary(_model.Documentation, $"The D-Bus interface {Code(_model.WireName)}.");
        source.TypeAttribute(Attribute("DBusInterface", Quote(_model.WireName) + generate + service + path), style);
        WriteAttributes(_model, null);
        using SourceWriter.Scope body = source.Block($"{DeclarationEmitter.Modifier(declaration)} interface {_model.Name.Name}");
        foreach (MethodModel method in _model.Methods)
        {
            Document(method, $"The method {Code(method.WireName)}.");
            WriteAttributes(method, Identifiers.WithoutAsync(method.Name));
            WriteMethod(method);
        }

        foreach (PropertyModel property in _model.Properties)
        {
            WriteProperty(property);
        }

        Dictionary<string, string> delegates = DelegateNames(_model);
        foreach (SignalModel signal in _model.Signals)
        {
            WriteSignal(signal, delegates[signal.Name]);
        }
    }

    private string Attribute(string name, string arguments = "") =>
        names.Attribute("DBusGen", name) + (arguments.Length == 0 ? "" : $"({arguments})");

    private string Attribute(AnnotationModel annotation, string options = "") =>
        Attribute("DBusAnnotation", $"{Quote(annotation.Name)}, {Quote(annotation.Value)}{options}");

    private string Attribute(ObjectLink link, string options = "") =>
        Attribute("DBusObject", $"typeof({names.Of(link.Interface)}){options}");

    private IEnumerable<string> AttributesOfResult(ArgumentModel result, int index, int count)
    {
        string options = count == 1 ? "" : $", Index = {Number(index)}";
        IEnumerable<string> attributes =
            count == 1 ? AttributesOf(result with { Name = "" }) : result.Annotations.Select(annotation => Attribute(annotation, options));
        return result.Link is { } link ? attributes.Append(Attribute(link, options)) : attributes;
    }

    private void WriteAttributes(ElementModel element, string? impliedWireName)
    {
        if (impliedWireName is not null && impliedWireName != element.WireName)
        {
            source.Line($"[{Attribute("DBusMember", Quote(element.WireName))}]");
        }

        foreach (AnnotationModel annotation in element.Annotations.Where(annotation => !IsImplied(annotation, element)))
        {
            source.Line($"[{Attribute(annotation)}]");
        }

        names.WriteObsolete(source, element);
    }

    private static bool IsImplied(AnnotationModel annotation, ElementModel element) =>
        annotation.Name switch
        {
            AnnotationModel.Deprecated => element.IsDeprecated,
            AnnotationModel.NoReply => element is MethodModel { IsNoReply: true },
            AnnotationModel.EmitsChangedSignal => element is PropertyModel { EmitsChanged: not EmitsChanged.True },
            _ => false,
        };

    private IEnumerable<string> AttributesOf(ArgumentModel argument)
    {
        IEnumerable<string> attributes = argument.Annotations.Select(annotation => Attribute(annotation));
        return argument.WireName is { } name && name != argument.Name
            ? attributes.Prepend(Attribute("DBusMember", Quote(name)))
            : attributes;
    }

    private string Parameter(ArgumentModel argument) =>
        string.Concat(AttributesOf(argument).Select(attribute => $"[{attribute}] ")) + names.Parameter(argument);

    private void WriteSignature(string start, IReadOnlyList<string> parameters)
    {
        const int MaxWidth = 140;
        string line = $"{start}({string.Join(", ", parameters)});";
        if (line.Length <= MaxWidth || parameters.Count < 2)
        {
            source.Line(line);
            return;
        }

        source.Line($"{start}(");
        source.List(parameters, ");");
    }

    private void Document(MethodModel method, string fallback)
    {
        source.Gap();
        source.Summary(method.Documentation, fallback);
        foreach (ArgumentModel argument in method.Parameters)
        {
            DocumentParameter(source, argument);
        }

        if (method.Context is { } context)
        {
            source.Param(context.Name, null, ContextDocumentation);
        }

        if (Describe(method.Results, withNames: method.Results.Count > 1) is { Length: > 0 } results)
        {
            source.Returns(results);
        }
    }

    private static string Describe(EquatableArray<ArgumentModel> arguments, bool withNames) =>
        string.Join(
            "\n\n",
            arguments
                .Where(argument => !string.IsNullOrWhiteSpace(argument.Documentation))
                .Select(argument =>
                    withNames && argument.Name.Length > 0 ? $"{argument.Name}: {argument.Documentation}" : argument.Documentation
                )
        );

    private void WriteMethod(MethodModel method)
    {
        if (method is { IsNoReply: true, Results.Count: 0 })
        {
            source.Line($"[{Attribute("DBusNoReply")}]");
        }

        if (method.Results.Count == 1 && method.Results[0].Type is TupleType)
        {
            source.Line($"[return: {Attribute("DBusStruct")}]");
        }

        foreach (string attribute in method.Results.SelectMany((result, index) => AttributesOfResult(result, index, method.Results.Count)))
        {
            source.Line($"[return: {attribute}]");
        }

        WriteSignature(
            $"{names.Returns(method.Returns, method.Results.AsOneValue())} {Identifiers.Escape(method.Name)}",
            [.. method.Parameters.Select(Parameter).Concat(method.Context is { } context ? [names.Parameter(context)] : [])]
        );
    }

    private void WriteProperty(PropertyModel property)
    {
        string mode = property switch
        {
            { EmitsEveryValue: true } => "EmitsEveryValue = true",
            { EmitsChanged: EmitsChanged.True } => "",
            _ => $"EmitsChanged = {names.Of("DBusGen", "DBusEmitsChanged")}.{property.EmitsChanged}",
        };
        bool isFirstPart = true;
        if (property.HasGetter || property.HasSetter)
        {
            source.Gap();
            source.Summary(property.Documentation, $"The property {Code(property.WireName)}.");
            if (property.HasGetter)
            {
                source.Line($"/// <remarks>On a proxy, the getter {BlockingGetter}.</remarks>");
            }

            if (mode.Length > 0)
            {
                source.Line($"[{Attribute("DBusProperty", mode)}]");
            }

            if (property.Link is { } link)
            {
                source.Line($"[{Attribute(link)}]");
            }

            WriteAttributes(property, property.Name);
            source.Line(
                $"{names.Of(property.Type)} {Identifiers.Escape(property.Name)} {{ {(property.HasGetter ? "get; " : "")}{(property.HasSetter ? "set; " : "")}}}"
            );
            isFirstPart = false;
        }

        foreach (MethodModel accessor in Accessors.Of(property))
        {
            Document(accessor, $"{(accessor.Parameters.Count == 0 ? "Reads" : "Writes")} the property {Code(property.WireName)}.");
            source.Line($"[{Attribute("DBusProperty", isFirstPart ? mode : "")}]");
            if (isFirstPart && property.Link is { } link)
            {
                source.Line($"[return: {Attribute(link)}]");
            }

            WriteAttributes(isFirstPart ? property : accessor, property.Name);
            WriteSignature(
                $"{names.Returns(accessor.Returns, accessor.Results.AsOneValue())} {accessor.Name}",
                [.. accessor.Parameters.Select(Parameter).Concat(accessor.Context is { } context ? [names.Parameter(context)] : [])]
            );
            isFirstPart = false;
        }
    }

    private void WriteSignal(SignalModel signal, string delegateName)
    {
        // In an editable file only a delegate can keep the names of the arguments.
        bool declaresDelegate =
            signal.DelegateType is null
            && (
                signal.Arguments.Count > SignalModel.MaxActionArguments
                || (style == DeclarationStyle.Editable && signal.Arguments.Any(argument => argument.WireName is not null))
            );
        if (declaresDelegate)
        {
            EquatableArray<ArgumentModel> arguments = Arguments.Named(signal.Arguments, new NameScope());
            source.Gap();
            source.Summary($"Handles the signal {Code(signal.WireName)}.");
            foreach (ArgumentModel argument in arguments)
            {
                DocumentParameter(source, argument);
            }

            WriteSignature($"delegate void {delegateName}", [.. arguments.Select(Parameter)]);
        }

        source.Gap();
        source.Summary(
            $"{signal.Documentation}\n\n{(declaresDelegate ? "" : Describe(signal.Arguments, withNames: true))}",
            $"The signal {Code(signal.WireName)}."
        );
        if (!declaresDelegate && signal.Arguments.Any(argument => argument.Name.Length > 0))
        {
            source.Line(
                $"/// <remarks>Arguments: {string.Join(", ", signal.Arguments.Select(argument => Code(argument.Name.Length > 0 ? argument.Name : "_")))}.</remarks>"
            );
        }

        WriteAttributes(signal, signal.Name);
        source.Line(
            $"event {(declaresDelegate ? delegateName : signal.DelegateType ?? names.Action(signal))}? {Identifiers.Escape(signal.Name)};"
        );
    }
}
