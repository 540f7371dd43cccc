using DBusGen.Generator.Emit.Bindings;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using DBusGen.Generator.Xml.Binding;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Tool.Commands;

namespace DBusGen.Tool.Objects;

/// <summary>Writes the statements that make an object's proxies and use a member of each, under the names that a build gives them.</summary>
internal sealed class CSharpSnippet(RemoteObject target, BusChoice bus)
{
    private readonly NameScope _locals = new(["args", "bus", "item"]);

    /// <param name="all">The object's own interfaces, since a type's name depends on its neighbours.</param>
    /// <param name="shown">Those that get a proxy.</param>
    /// <param name="chosen">The member to use, if the user named one.</param>
    public IEnumerable<string> Write(IEnumerable<SourceInterface> all, IEnumerable<string> shown, Member? chosen)
    {
        var document = new SourceDocument(target.Path.Value) { Interfaces = [.. all] };
        BindingModel[] bindings =
        [
            .. XmlBinder
                .Bind([new XmlItem(document, XmlOptions.Default)])
                .Units.Select(unit => unit.Binding)
                .OfType<BindingModel>()
                .Where(binding => shown.Contains(binding.Interface.WireName)),
        ];
        if (bindings is [])
        {
            throw new ToolException(
                "The standard interfaces get no proxy: every proxy has Properties, and an object manager is read through a view."
            );
        }

        return
        [
            "// Save the XML, and add <DBusXml Include=\"xml/*.xml\" /> to the project:",
            $"//   {string.Join(' ', ((string?[])["dbusgen introspect", bus.ToOptions(), target.Service, target.Path.Value, "-o xml"]).OfType<string>())}",
            "using DBusGen;",
            "",
            $"await using var bus = await DBusConnection.{Connect()};",
            .. bindings.SelectMany(binding => WriteProxy(binding, chosen)),
        ];
    }

    private static MemberModel Find(InterfaceModel model, SourceMember member) =>
        member.Kind switch
        {
            MemberKind.Property => model.Properties.First(property => property.WireName == member.Name),
            MemberKind.Signal => model.Signals.First(signal => signal.WireName == member.Name),
            _ => model.Methods.First(method => method.WireName == member.Name && method.InSignature == member.Signature),
        };

    /// <summary>Prefers what changes nothing, since people run what they paste.</summary>
    private static MemberModel? Suggest(InterfaceModel model)
    {
        MemberModel[] members =
        [
            .. model.Properties.Where(property => property.CanRead),
            .. model.Signals,
            .. model.Methods,
            .. model.Properties,
        ];
        return members.OrderBy(member => member.IsDeprecated).FirstOrDefault();
    }

    private static string Example(TypeModel type) =>
        type switch
        {
            BasicType { Code: 's' or 'g' or 'v' } => "\"\"",
            BasicType { Code: 'o' } => "\"/\"",
            BasicType { Code: 'b' } => "false",
            BasicType => "0",
            HandleType => "File.OpenHandle(\"/dev/null\")",
            ArrayType or DictionaryType => "[]",
            TupleType { Elements: [var only] } => $"new({Example(only.Type)})",
            TupleType tuple => $"({string.Join(", ", tuple.Elements.Select(element => Example(element.Type)))})",
            _ => "default",
        };

    private string Connect() =>
        bus switch
        {
            { IsPeer: true } => $"ConnectAsync({Literals.Quote(bus.Address!)}, new DBusConnectionOptions {{ PeerToPeer = true }})",
            { Address: { } address } => $"ConnectAsync({Literals.Quote(address)})",
            { IsSystem: true } => "ConnectSystemAsync()",
            _ => "ConnectSessionAsync()",
        };

    private IEnumerable<string> WriteProxy(BindingModel binding, Member? chosen)
    {
        InterfaceModel model = binding.Interface;
        string proxy = Claim(binding.ProxyName[..^"Proxy".Length]);
        string service = target.Service is null ? "null" : Literals.Quote(target.Service);
        yield return "";
        yield return $"var {proxy} = new {model.Name.Namespace}.{binding.ProxyName}(bus, {service}, {Literals.Quote(target.Path.Value)});";

        MemberModel? member = chosen is null ? Suggest(model) : Find(model, chosen.Source);
        if (member is not null)
        {
            bool changesState = member is MethodModel or PropertyModel { CanRead: false };
            yield return (changesState && chosen is null ? "// " : "") + Use(proxy, binding, member);
        }
    }

    private string Use(string proxy, BindingModel binding, MemberModel member)
    {
        var wire = new WireClass(binding);
        switch (member)
        {
            case PropertyModel property:
                string access =
                    $"{proxy}.Properties.{ProxySetsEmitter.NameProperties(wire)[wire.Properties.First(bound => bound.Member == property).Index]}";
                return property.CanRead
                    ? $"Console.WriteLine(await {access}.GetAsync());"
                    : $"await {access}.SetAsync({Example(property.Type)});";
            case SignalModel signal:
                string name = ProxySetsEmitter.NameSignals(wire)[wire.Signals.First(bound => bound.Member == signal).Index];
                string callback =
                    signal.Arguments.Count == 0
                        ? $"() => Console.WriteLine({Literals.Quote(signal.WireName)})"
                        : "item => Console.WriteLine(item)";
                return $"using var {Claim(signal.Name)} = await {proxy}.Signals.{name}.SubscribeAsync({callback});";
            default:
                var method = (MethodModel)member;
                IEnumerable<string> arguments = method.Parameters.Select(parameter =>
                    $"{Identifiers.Escape(parameter.Name)}: {Example(parameter.Type)}"
                );
                string call = $"await {proxy}.{method.Name}({string.Join(", ", arguments)})";
                return method.Results.Count == 0 ? $"{call};" : $"Console.WriteLine({call});";
        }
    }

    private string Claim(string name) => Identifiers.Escape(_locals.Claim(Identifiers.ToCamelCase(name)));
}
