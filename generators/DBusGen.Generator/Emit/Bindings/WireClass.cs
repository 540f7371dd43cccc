using DBusGen.Generator.Emit.Marshalling;
using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;
using static DBusGen.Generator.Naming.Literals;

namespace DBusGen.Generator.Emit.Bindings;

/// <summary>The private class in which a proxy or stub keeps its descriptors and marshalling methods.</summary>
internal sealed class WireClass
{
    private readonly BindingModel _binding;
    private readonly NameScope _scope;

    public WireClass(BindingModel binding)
    {
        _binding = binding;
        Name = new NameScope([
            binding.ProxyName,
            binding.StubName,
            .. binding.AllInterfaces.SelectMany(NamesIn),
            .. binding.Rejected.Select(member => member.Name),
        ]).Claim("Wire");
        _scope = new NameScope([Name, "Contract", "Introspection"]);
        Codec = new Codec(Name, _scope);
        Methods = Bind(owner => owner.Methods, "Method");
        Properties = Bind(owner => owner.Properties, "Property");
        Signals = Bind(owner => owner.Signals, "Signal");
    }

    public string Name { get; }

    public Codec Codec { get; }

    public IReadOnlyList<Bound<MethodModel>> Methods { get; }

    public IReadOnlyList<Bound<PropertyModel>> Properties { get; }

    public IReadOnlyList<Bound<SignalModel>> Signals { get; }

    public void Write(SourceWriter source, bool withIntrospection)
    {
        var namesakes = Signals.ToLookup(bound => (bound.Owner.WireName, bound.Member.WireName), bound => bound.Member);
        HashSet<SignalModel> overloaded = [.. namesakes.Where(signals => signals.Skip(1).Any()).SelectMany(signals => signals)];
        source.Gap();
        using SourceWriter.Scope body = source.Block($"private static class {Name}");
        WriteDescriptors(source, Methods, "MethodDescriptor", method => $"\"{method.InSignature}\", \"{method.OutSignature}\"");
        WriteDescriptors(source, Properties, "PropertyDescriptor", property =>
            $"{Quote(property.Name)}, \"{property.Type.Signature}\", {Traits(property)}, global::DBusGen.DBusEmitsChanged.{property.EmitsChanged}"
        );
        WriteDescriptors(source, Signals, "SignalDescriptor", signal =>
            $"\"{signal.Signature}\"{(overloaded.Contains(signal) ? ", isOverloaded: true" : "")}"
        );

        source.Gap();
        source.Line($"public static readonly {Known.Services}.Contract Contract = new(");
        source.List(
            [
                $"[{string.Join(", ", _binding.AllInterfaces.Select(owner => Quote(owner.WireName)))}]",
                $"[{string.Join(", ", Methods.Select(method => method.Field))}]",
                $"[{string.Join(", ", Properties.Select(property => property.Field))}]",
                ErrorMapEmitter.Instance,
            ],
            ");"
        );
        if (withIntrospection)
        {
            WriteIntrospection(source);
        }

        Codec.WriteMethods(source);
    }

    private static IEnumerable<string> NamesIn(InterfaceModel owner) =>
        owner
            .Methods.Concat(owner.Properties.SelectMany(Accessors.Of))
            .SelectMany(method =>
                method.Parameters.Select(argument => argument.Name).Append(method.Name).Append(method.Context?.Name ?? "")
            )
            .Concat(owner.Properties.Select(property => property.Name))
            .Concat(owner.Signals.SelectMany(signal => signal.Arguments.Select(argument => argument.Name).Append(signal.Name)));

    private static string Traits(PropertyModel property)
    {
        (bool Applies, string Name)[] traits =
        [
            (property.CanRead, "Read"),
            (property.CanWrite, "Write"),
            (property.AsyncGetter is not null, "Async"),
            (property.EmitsEveryValue, "EveryValue"),
            (property.Type is OptionalType, "Optional"),
        ];
        return string.Join(" | ", traits.Where(trait => trait.Applies).Select(trait => $"{Known.Services}.PropertyTraits.{trait.Name}"));
    }

    private static void WriteDescriptors<T>(SourceWriter source, IReadOnlyList<Bound<T>> members, string type, Func<T, string> details)
        where T : MemberModel
    {
        foreach (Bound<T> bound in members)
        {
            source.Line($"public static readonly {Known.Services}.{type} {bound.Field} =");
            source.Line($"    new({Quote(bound.Owner.WireName)}, {Quote(bound.Member.WireName)}, {details(bound.Member)});");
            source.Gap();
        }
    }

    private List<Bound<T>> Bind<T>(Func<InterfaceModel, EquatableArray<T>> membersOf, string kind)
        where T : MemberModel
    {
        List<Bound<T>> result = [];
        foreach (InterfaceModel owner in _binding.AllInterfaces)
        {
            foreach (T member in membersOf(owner))
            {
                string field = _scope.Claim(Identifiers.WithoutAsync(member.Name) + kind);
                result.Add(new Bound<T>(owner, member, result.Count, field, $"{Name}.{field}"));
            }
        }

        return result;
    }

    // The text is XML with every quote and line break in a value escaped, so it cannot end the raw literal.
    private void WriteIntrospection(SourceWriter source)
    {
        source.Gap();
        source.Line("public static readonly string[] Introspection =");
        source.Line("[");
        using SourceWriter.Scope items = source.Indent("];");
        foreach (InterfaceModel owner in _binding.AllInterfaces)
        {
            source.Line("\"\"\"");
            Array.ForEach(IntrospectionText.Of(owner).Split('\n'), source.Line);
            source.Line("\"\"\",");
        }
    }
}
