using DBusGen.Generator.Model;
using DBusGen.Generator.Xml.Documents;

namespace DBusGen.Generator.Xml.Binding;

/// <summary>Builds the model of one interface.</summary>
internal sealed class InterfaceMapper(ChosenInterface chosen, string stem, ArgumentTypes types, ObjectLinks links, SelectorLog selectors)
{
    private readonly MemberNamer _names = new(chosen.Source.Members, stem);

    public XmlUnit Map()
    {
        var source = chosen.Source;
        var model = WithNotes(
            source.Notes,
            new InterfaceModel(source.Name, new TypeName(chosen.Namespace, $"I{stem}"))
            {
                DefaultService = selectors.Find(chosen.Options.SelectMany(options => options.DefaultServices), source.Name)?.Value,
                DefaultPath = selectors.Find(chosen.Options.SelectMany(options => options.DefaultPaths), source.Name)?.Value,
                Methods = [.. Members(MemberKind.Method).Select(MapMethod)],
                Properties = [.. Members(MemberKind.Property).Select(MapProperty)],
                Signals = [.. Members(MemberKind.Signal).Select(MapSignal)],
            }
        );
        return new XmlUnit(
            new InterfaceDeclaration(model)
            {
                IsPublic = chosen.IsPublic,
                Generate = chosen.Generate,
                SuppressedWarnings = types.SuppressedWarnings,
            },
            new BindingModel(model, $"{stem}Proxy", $"{stem}Stub")
            {
                Generate = chosen.Generate,
                Accessibility = chosen.IsPublic ? "public" : "internal",
                SuppressedWarnings = types.SuppressedWarnings,
            }
        );
    }

    private static T WithNotes<T>(SourceNotes notes, T model)
        where T : ElementModel =>
        (T)(
            (ElementModel)model with
            {
                Annotations = notes.Annotations,
                Documentation = notes.Documentation,
                IsDeprecated = notes.IsDeprecated,
                DeprecationMessage = notes.DeprecationMessage,
            }
        );

    private IEnumerable<SourceMember> Members(MemberKind kind) => chosen.Source.Members.Where(member => member.Kind == kind);

    private MethodModel MapMethod(SourceMember member) =>
        WithNotes(
            member.Notes,
            new MethodModel(member.Name, _names[member])
            {
                Parameters = MapArguments(member, member.Arguments, MemberNamer.Parameters(member.Arguments)),
                Results =
                [
                    .. MapArguments(member, member.Results, MemberNamer.Elements(member.Results))
                        .Select((result, index) => result with { Link = links.Of(chosen, member, member.Results[index], result.Type) }),
                ],

                // A method that has results needs its reply, whatever it claims.
                IsNoReply = member.Results.Count == 0 && member.Notes.Keyword(AnnotationModel.NoReply) == "TRUE",
            }
        );

    private PropertyModel MapProperty(SourceMember member)
    {
        bool isAsync = Picks(member, options => options.AsyncProperties) || chosen.Options.Any(options => options.AllPropertiesAsync);
        bool isOptional =
            member.CanRead && (Picks(member, options => options.Optional) || chosen.Options.Any(options => options.AllOptional));
        TypeModel type = types.Of(member, member.Arguments[0]);
        var property = new PropertyModel(member.Name, _names[member], isOptional ? new OptionalType(type) : type)
        {
            Link = links.Of(chosen, member, member.Arguments[0], type),
            CanRead = member.CanRead,
            CanWrite = member.CanWrite,
            EmitsChanged = member.EmitsChanged,
            AsyncGetter = isAsync && member.CanRead ? new AccessorModel(_names.ClaimAccessor("Get", member)) : null,
            AsyncSetter = isAsync && member.CanWrite ? new AccessorModel(_names.ClaimAccessor("Set", member)) : null,
        };
        bool emitsEveryValue =
            property.EmitsValues
            && (Picks(member, options => options.EmitsEveryValue) || chosen.Options.Any(options => options.AllEmitEveryValue));
        return WithNotes(member.Notes, property with { EmitsEveryValue = emitsEveryValue });
    }

    private bool Picks(SourceMember member, Func<XmlOptions, IEnumerable<Selector>> list) =>
        selectors.Find(chosen.Options.SelectMany(list), $"{chosen.Source.Name}.{member.Name}") is not null;

    private SignalModel MapSignal(SourceMember member) =>
        WithNotes(
            member.Notes,
            new SignalModel(member.Name, _names[member])
            {
                Arguments = MapArguments(member, member.Arguments, MemberNamer.SignalArguments(member.Arguments)),
            }
        );

    private EquatableArray<ArgumentModel> MapArguments(SourceMember member, EquatableArray<SourceArgument> arguments, string[] names) =>
        [
            .. arguments.Select(
                (argument, index) =>
                    new ArgumentModel(names[index], types.Of(member, argument))
                    {
                        WireName = argument.Name,
                        Annotations = argument.Notes.Annotations,
                        Documentation = argument.Notes.Documentation,
                    }
            ),
        ];
}
