using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using Microsoft.CodeAnalysis;

namespace DBusGen.Generator.Symbols;

/// <summary>Reads <c>[DBusObject]</c>.</summary>
internal static class LinkReader
{
    /// <param name="attribute">The attribute.</param>
    /// <param name="linked">The type of the value that it is on.</param>
    /// <param name="member">The method or property.</param>
    /// <param name="site">Where the member is.</param>
    /// <param name="context">Takes the problems.</param>
    public static ObjectLink? Read(AttributeData attribute, TypeModel linked, ISymbol member, Site site, ReadContext context)
    {
        site = context.At(site, attribute);
        if (attribute.Argument(0) is not INamedTypeSymbol target || !context.MentionType(site, target))
        {
            return null;
        }

        BindingRequest? request = FindRequest(target, context);
        if (FindMistake(target, request, linked, member) is { } mistake)
        {
            context.Report(site, Rules.InvalidObjectLink, mistake);
            return null;
        }

        string containers = string.Concat(
            request!.Container.SelfAndContainers().Reverse().Select(type => $"{Identifiers.Escape(type.Name)}.")
        );
        return new ObjectLink(
            target.ToTypeName(),
            new TypeName(target.NamespaceName(), containers + request.NameOf(GeneratedClasses.Proxy))
        );
    }

    private static BindingRequest? FindRequest(INamedTypeSymbol target, ReadContext context) =>
        BindingRequest.ImportsOf(context.Compilation.Assembly).FirstOrDefault(import => import.Interface.SameAs(target))
        ?? (target.Attribute("DBusInterface") is { } own ? new BindingRequest(target, own) : null);

    private static string? FindMistake(INamedTypeSymbol target, BindingRequest? request, TypeModel linked, ISymbol member)
    {
        if (!ObjectLink.Fits(linked))
        {
            return $"[DBusObject] needs an 'ObjectPath' or 'ObjectPath[]', but this has the signature '{linked.Signature}'. Of several results, choose one with Index.";
        }

        if (request?.Generate.HasFlag(GeneratedClasses.Proxy) != true)
        {
            return $"'{target.Display()}' has no proxy. Name a [DBusInterface] interface that generates one.";
        }

        bool isProxyPublic = !request.IsImported && target.IsVisibleEverywhere();
        bool isOwnerPublic =
            member.ContainingType.IsVisibleEverywhere()
            && !(request.IsImported && member.ContainingAssembly.SameAs(target.ContainingAssembly));
        return isOwnerPublic && !isProxyPublic
            ? $"'{member.Display()}' is public, but the proxy of '{target.Display()}' is not. Make that interface public."
            : null;
    }
}
