using System.Collections.Immutable;
using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Reads methods and events, the members that have arguments.</summary>
internal sealed class MethodReader(ReadContext context, TypeReader types)
{
    public static (ReturnKind Kind, ITypeSymbol? Value) ReturnOf(IMethodSymbol method) =>
        method.ReturnType switch
        {
            INamedTypeSymbol { Name: "Task" or "ValueTask" } task when task.NamespaceName() == "System.Threading.Tasks" => (
                task.Name == "Task" ? ReturnKind.Task : ReturnKind.ValueTask,
                task.TypeArguments.FirstOrDefault()
            ),
            var type => (ReturnKind.Blocking, method.ReturnsVoid ? null : type),
        };

    /// <summary>Separates the parameters that travel from a last one that holds the token or the call's context.</summary>
    public static (ImmutableArray<IParameterSymbol> Sent, ContextParameter? Context) SplitParameters(IMethodSymbol method) =>
        method.Parameters.LastOrDefault() is { RefKind: RefKind.None } last && TypeReader.IsContext(last.Type)
            ? (method.Parameters.RemoveAt(last.Ordinal), new ContextParameter(last.Name, TypeReader.IsToken(last.Type), last.IsOptional))
            : (method.Parameters, null);

    public MethodModel? ReadMethod(IMethodSymbol method, Site site)
    {
        if (method.IsGenericMethod)
        {
            context.Report(
                site,
                Rules.Generic,
                $"'{method.Display()}' is generic, but a D-Bus method has one fixed signature. Use 'Variant', or one overload for each type."
            );
            return null;
        }

        site = Converter.AddTo(site, method.GetAttributes(), context);
        (ImmutableArray<IParameterSymbol> sent, ContextParameter? last) = SplitParameters(method);
        (ReturnKind kind, ITypeSymbol? value) = ReturnOf(method);
        string? wireName = Elements.WireName(context, site, "method", method.GetAttributes(), Identifiers.WithoutAsync(method.Name));
        EquatableArray<ArgumentModel>? parameters = ReadArguments(method, sent, site, withNames: true);
        EquatableArray<ArgumentModel>? results = ReadResults(method, value, site);
        bool isNoReply =
            method.Attribute("DBusNoReply") is not null || Elements.Annotation(method.GetAttributes(), AnnotationModel.NoReply) == "true";
        if (method.Attribute("DBusNoReply") is { } attribute && value is not null)
        {
            Site at = context.At(site, attribute);
            context.Report(
                at,
                Rules.NoReplyResult,
                $"'{method.Display()}' gets no reply, so it cannot return '{value.Display()}'. Return 'Task', 'ValueTask' or 'void', or remove [DBusNoReply].",
                Fix.RemoveAttribute(at.Node)
            );
            return null;
        }

        return wireName is null || parameters is null || results is null
            ? null
            : Elements.Describe(
                new MethodModel(wireName, method.Name)
                {
                    Parameters = parameters.Value,
                    Results = results.Value,
                    Returns = kind,
                    Context = last,
                    IsNoReply = isNoReply,
                },
                method
            );
    }

    public SignalModel? ReadSignal(IEventSymbol @event, Site site)
    {
        Site typeSite = Converter.AddTo(context.AtTypeOf(site, @event), @event.GetAttributes(), context);
        if (context.IsMissing(@event.Type) || @event.Type is not INamedTypeSymbol { DelegateInvokeMethod: { } invoke } type)
        {
            return null;
        }

        if (!invoke.ReturnsVoid)
        {
            context.Report(
                typeSite,
                Rules.SignalResult,
                $"'{type.Display()}' returns a value, but nobody answers a signal. Use 'Action', or another delegate that returns void."
            );
            return null;
        }

        ImmutableArray<IParameterSymbol> all = invoke.Parameters;
        bool hasSender =
            all.FirstOrDefault() is { Type.SpecialType: SpecialType.System_Object, RefKind: RefKind.None }
            && (all[0].Name == "sender" || (all.Length == 2 && all[1].Type.DerivesFrom("System", "EventArgs")));
        bool isEmpty = hasSender && all.Length == 2 && all[1].RefKind == RefKind.None && all[1].Type.Is("System", "EventArgs");
        string? wireName = Elements.WireName(context, site, "signal", @event.GetAttributes(), @event.Name);

        // The parameter names of Action and EventHandler say nothing about the signal.
        EquatableArray<ArgumentModel>? arguments = ReadArguments(
            @event,
            isEmpty ? ImmutableArray<IParameterSymbol>.Empty : all.Skip(hasSender ? 1 : 0).ToImmutableArray(),
            typeSite,
            withNames: type.NamespaceName() != "System"
        );
        return wireName is null || arguments is null || !context.MentionType(typeSite, type)
            ? null
            : Elements.Describe(
                new SignalModel(wireName, @event.Name)
                {
                    Arguments = arguments.Value,
                    DelegateType = type.Qualified(),
                    HasSender = hasSender,
                    HasEmptyEventArgs = isEmpty,
                },
                @event
            );
    }

    private EquatableArray<ArgumentModel>? ReadArguments(
        ISymbol member,
        ImmutableArray<IParameterSymbol> parameters,
        Site site,
        bool withNames
    )
    {
        List<ArgumentModel?> arguments = [.. parameters.Select(parameter => ReadArgument(member, parameter, site, withNames))];
        if (arguments.Contains(null))
        {
            return null;
        }

        EquatableArray<ArgumentModel> result = [.. arguments!];
        return context.CheckSignature(
            context.At(site, member),
            $"the arguments of '{member.Display()}'",
            result.Signature(),
            member.GetAttributes()
        )
            ? result
            : (EquatableArray<ArgumentModel>?)null;
    }

    private ArgumentModel? ReadArgument(ISymbol member, IParameterSymbol parameter, Site site, bool withName)
    {
        Site at = context.At(site, parameter);
        var siblings = ((IMethodSymbol)parameter.ContainingSymbol).Parameters;
        if (parameter.RefKind != RefKind.None)
        {
            context.Report(
                at,
                Rules.RefParameter,
                $"'{parameter.Name}' is passed by reference, but D-Bus copies every argument. Pass it by value, and return results, as a tuple if there are several.",
                parameter.RefKind is RefKind.In or RefKind.RefReadOnlyParameter ? Fix.RemoveModifiers(context.SyntaxOf(parameter)) : null
            );
            return null;
        }

        if (member is IMethodSymbol && TypeReader.IsContext(parameter.Type))
        {
            bool isOnly = siblings.Count(other => TypeReader.IsContext(other.Type)) == 1;
            bool canMove = isOnly && !siblings.Last().IsParams && (parameter.IsOptional || !siblings.Last().IsOptional);
            context.Report(
                at,
                Rules.MisplacedContext,
                $"'{parameter.Name}' is never sent, and can only be the last parameter. {(isOnly ? "Move it to the end" : "Keep only a 'DBusCallContext', which holds a token too")}.",
                canMove ? Fix.MoveLast(context.SyntaxOf(parameter)) : null
            );
            return null;
        }

        // An async method cannot take a span, and a proxy's method that gives proxies is one.
        bool mayBorrow = member is IMethodSymbol method && method.GetReturnTypeAttributes().Find("DBusObject") is null;
        site = site with { MethodParameter = mayBorrow ? parameter.Type : null };
        return types.ReadDeclared(parameter.Type, parameter, parameter.GetAttributes(), site) is not { } type
            ? null
            : new ArgumentModel(withName ? parameter.Name : "", type)
            {
                WireName = parameter.Attribute("DBusMember")?.Argument(0) as string ?? (withName ? parameter.Name : null),
                DefaultValue = DefaultValues.InProxy(parameter),
                IsParams = parameter.IsParams && member is IMethodSymbol,
                Annotations = Elements.Annotations(parameter.GetAttributes()),
            };
    }

    private EquatableArray<ArgumentModel>? ReadResults(IMethodSymbol method, ITypeSymbol? value, Site site)
    {
        ImmutableArray<AttributeData> attributes = method.GetReturnTypeAttributes();
        site = Converter.AddTo(context.AtTypeOf(site, method), attributes, context);
        TypeModel? type = value is null ? null : types.Read(value, site);
        if (value is not null && type is null)
        {
            return null;
        }

        EquatableArray<ArgumentModel> results = type switch
        {
            null => [],
            TupleType { Elements.Count: > 1 } tuple when attributes.Find("DBusStruct") is null =>
            [
                .. tuple.Elements.Select(element => new ArgumentModel(element.Name ?? "", element.Type) { WireName = element.Name }),
            ],
            _ => [new ArgumentModel("", type) { WireName = attributes.Find("DBusMember")?.Argument(0) as string }],
        };
        results = [.. results.Select((result, index) => Describe(result, index, method, site))];
        foreach (AttributeData stray in attributes.Where(attribute => results.Count > 0 && (uint)IndexOf(attribute) >= results.Count))
        {
            context.Report(
                context.At(site, stray),
                Rules.ConflictingAttributes,
                $"'{method.Display()}' has no result {IndexOf(stray)}. Give an Index from 0 to {results.Count - 1}."
            );
        }

        return context.CheckSignature(site, $"the result of '{method.Display()}'", results.Signature(), attributes)
            ? results
            : (EquatableArray<ArgumentModel>?)null;
    }

    private ArgumentModel Describe(ArgumentModel result, int index, IMethodSymbol method, Site site)
    {
        AttributeData[] own = [.. method.GetReturnTypeAttributes().Where(attribute => IndexOf(attribute) == index)];
        return result with
        {
            Annotations = Elements.Annotations(own),
            Link = own.Find("DBusObject") is { } link ? LinkReader.Read(link, result.Type, method, site, context) : null,
        };
    }

    private static int IndexOf(AttributeData attribute) =>
        attribute.AttributeClass?.NamespaceName() == "DBusGen" ? attribute.Option("Index") as int? ?? 0 : 0;
}
