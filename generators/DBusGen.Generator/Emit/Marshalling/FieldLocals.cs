using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit.Marshalling;

/// <summary>The locals that hold an object's members until the object can be created.</summary>
internal sealed class FieldLocals
{
    private readonly ObjectType _type;
    private readonly NameScope _scope = new(["count", "defaults", "entry", "i", "key", "reader", "scope", "sent", "value", "writer"]);
    private readonly Dictionary<string, string> _names;

    public FieldLocals(ObjectType type)
    {
        _type = type;
        _names = type.Fields.ToDictionary(field => field.Name, field => Claim(field.Name));
    }

    public string this[FieldModel field] => _names[field.Name];

    public string Claim(string name) =>
        Identifiers.Escape(_scope.Claim(Identifiers.ToCamelCase(name) is { Length: > 0 } camel ? camel : "member"));

    /// <summary>Ends a statement by creating the object. A member whose value is null is left alone.</summary>
    public void WriteCreation(SourceWriter source, string start, Func<FieldModel, string?> valueOf)
    {
        Dictionary<string, string?> passed = _type
            .Fields.Where(field => field.ConstructorParameter is not null)
            .ToDictionary(field => field.ConstructorParameter!, valueOf);
        IEnumerable<string> arguments =
            _type.ExactArguments.Count > 0
                ? _type.ExactArguments.Select(argument =>
                    argument.With(passed.TryGetValue(argument.Parameter, out string? value) ? value : null)
                )
                : _type
                    .Fields.Select(field => field.ConstructorParameter)
                    .OfType<string>()
                    .Select(name => $"{Identifiers.Escape(name)}: {passed[name]}");
        string[] initializers =
        [
            .. _type
                .Fields.Where(field => (field.ConstructorParameter is null || field.NeedsInitializer) && valueOf(field) is not null)
                .Select(field => $"{Identifiers.Escape(field.Name)} = {valueOf(field)},"),
        ];

        string creation = $"{start}new {_type.Name.Qualified}({string.Join(", ", arguments)})";
        if (initializers.Length == 0)
        {
            source.Line($"{creation};");
            return;
        }

        using (source.Block(creation, ";"))
        {
            Array.ForEach(initializers, source.Line);
        }
    }
}
