using DBusGen.Generator.Diagnostics;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using DBusGen.Validation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace DBusGen.Generator.Symbols;

/// <summary>What a declaration gives: something to generate, if possible, and its problems.</summary>
internal sealed record Reading<T>(T? Model, IReadOnlyList<Problem> Problems)
    where T : class;

/// <summary>
/// Reads an interface and its bases into the model of a proxy and stub. It does so despite most mistakes: were the classes missing,
/// the compiler could stop at their first use, before the analyzer has said what is wrong.
/// </summary>
internal sealed class BindingReader
{
    private readonly BindingRequest _request;
    private readonly ReadContext _context;
    private readonly InterfaceReader _interfaces;
    private readonly Site _site;

    private BindingReader(BindingRequest request, Compilation compilation, CancellationToken cancellationToken)
    {
        _request = request;
        _context = new ReadContext(compilation, (ISymbol?)request.Container ?? compilation.Assembly, cancellationToken);
        _interfaces = new InterfaceReader(_context, new TypeReader(_context));
        _site = request.IsImported
            ? _context.At(new Site(Location.None, compilation.Assembly), request.Attribute)
            : _context.Start(request.Interface);
    }

    private INamedTypeSymbol Type => _request.Interface;

    public static Reading<BindingModel> Read(BindingRequest request, Compilation compilation, CancellationToken cancellationToken)
    {
        var reader = new BindingReader(request, compilation, cancellationToken);
        return new Reading<BindingModel>(reader.CheckInterface() ? reader.ReadBinding() : null, reader._context.Problems);
    }

    private static string PartialDeclaration(INamedTypeSymbol type)
    {
        string keyword = type.TypeKind switch
        {
            TypeKind.Interface => "interface",
            TypeKind.Struct => type.IsRecord ? "record struct" : "struct",
            _ => type.IsRecord ? "record" : "class",
        };

        // Any name in lower case may be reserved for types, as 'record' and 'file' are.
        return $"partial {keyword} {(type.Name.All(char.IsLower) ? $"@{type.Name}" : Identifiers.Escape(type.Name))}";
    }

    private bool CheckInterface()
    {
        if (Type.TypeKind == TypeKind.Error)
        {
            return false;
        }

        if (_request.IsImported && (_context.IsLocal(Type) || Type.Attribute("DBusInterface") is null))
        {
            return _context.Report(
                _site,
                Rules.InvalidBindings,
                _context.IsLocal(Type)
                    ? $"'{Type.Display()}' is declared in this project. Remove this attribute, and let the interface's own [DBusInterface] ask for its classes."
                    : $"'{Type.Display()}' is not marked [DBusInterface]. Name an interface that is."
            );
        }

        if (Type.IsGenericType)
        {
            return _context.Report(
                _site,
                Rules.Generic,
                $"'{Type.Display()}' is generic or inside a generic type, but a D-Bus interface has fixed signatures. Remove the type parameters, or move it out."
            );
        }

        if (!_context.CanSee(Type))
        {
            return _context.Report(
                _site,
                Rules.Unreachable,
                $"Generated code cannot see '{Type.Display()}'. Make it internal or public, or make the types around it partial."
            );
        }

        return Type.TypeKind == TypeKind.Interface && _context.MentionType(_site, Type);
    }

    /// <summary>An invalid value is reported but kept, so that the constructor which it asks for is not missed as well.</summary>
    private string? ReadDefault(string option, string kind, Func<string, string?> findBrokenRule)
    {
        AttributeData? attribute = Type.Attribute("DBusInterface");
        string? value = attribute?.Option(option) as string;
        if (value is not null && findBrokenRule(value) is { } brokenRule)
        {
            _context.Report(
                _context.At(_site, attribute!),
                Rules.InvalidName,
                $"The {option} '{value}' is not a valid {kind}: {brokenRule}."
            );
        }

        return value;
    }

    private BindingModel? ReadBinding()
    {
        InterfaceModel model = _interfaces.Read(Type, _site) with
        {
            DefaultService = ReadDefault("DefaultService", "bus name", name => NameRules.CheckBusName(name.AsSpan())),
            DefaultPath = ReadDefault("DefaultPath", "object path", path => NameRules.CheckPath(path.AsSpan())),
        };
        List<InterfaceModel>? inherited = ReadBases(model);
        var names = new ClassNameCheck(_request, _site, _context);
        GeneratedClasses generate = names.Run();
        List<RejectedMember?> rejected = [.. _interfaces.Rejected.Select(member => RejectedMembers.Describe(member, _request, _context))];
        if (rejected.Contains(null))
        {
            generate &= ~GeneratedClasses.Proxy;
        }

        // A missing type may cause no diagnostic, so generate nothing rather than classes that silently lack a member.
        if (inherited is null || _context.HasMissingType || generate == GeneratedClasses.None)
        {
            return null;
        }

        return new BindingModel(model, _request.NameOf(GeneratedClasses.Proxy), _request.NameOf(GeneratedClasses.Stub))
        {
            Inherited = [.. inherited],
            Generate = generate,
            Accessibility =
                _request.Container is not null ? SyntaxFacts.GetText(Type.DeclaredAccessibility)
                : !_request.IsImported && Type.IsVisibleEverywhere() ? "public"
                : "internal",
            HasOwnAccessibility = names.HasOwnAccessibility,
            Containers = [.. _request.Container.SelfAndContainers().Reverse().Select(PartialDeclaration)],
            SuppressedWarnings = [.. _context.SuppressedWarnings],
            Rejected = [.. rejected.OfType<RejectedMember>()],
        };
    }

    private List<InterfaceModel>? ReadBases(InterfaceModel own)
    {
        List<InterfaceModel> all = [own];
        foreach (INamedTypeSymbol type in Type.AllInterfaces.Where(type => !type.Is("System.ComponentModel", "INotifyPropertyChanged")))
        {
            // If this type is inherited through another D-Bus interface of this project, its problems are reported on that interface.
            INamedTypeSymbol? between = Type.Interfaces.FirstOrDefault(direct =>
                _context.IsLocal(direct)
                && direct.Attribute("DBusInterface") is not null
                && direct.AllInterfaces.Contains(type, SymbolEqualityComparer.Default)
            );
            Site site = between is null ? _site : _context.Start(between);
            if (!_context.MentionType(site, type))
            {
                return null;
            }

            if (type.Attribute("DBusInterface") is null)
            {
                RejectBase(type, site);
                continue;
            }

            if (type.IsGenericType)
            {
                // A generic base interface is reported at its own declaration.
                return null;
            }

            InterfaceModel model = _interfaces.Read(type, site);
            if (all.Find(other => other.WireName == model.WireName) is { } first)
            {
                _context.Report(
                    _site,
                    Rules.DuplicateName,
                    $"'{first.Name.Name}' and '{model.Name.Name}' are both named '{model.WireName}'. Give each its own name, or merge them."
                );
            }

            all.Add(model);
        }

        return [.. all.Skip(1)];
    }

    private void RejectBase(INamedTypeSymbol type, Site site)
    {
        List<ISymbol> members = [.. InterfaceReader.MembersOf(type).Where(member => member.IsAbstract)];
        if (members.Count > 0)
        {
            _interfaces.Rejected.AddRange(members);
            _context.Report(
                site,
                Rules.UnmarkedBase,
                $"The base interface '{type.Display()}' has members but no D-Bus name. Mark it [DBusInterface], or let only the service's class implement it."
            );
        }
    }
}
