using DBusGen.Generator.Model;
using DBusGen.Generator.Naming;

namespace DBusGen.Generator.Emit.Marshalling;

internal sealed class VardictBody(VardictType type, Codec codec) : ICodecBody
{
    private readonly FieldLocals _locals = new(type);
    private readonly List<FieldModel> _keys = [.. type.Fields.Where(field => field.Role != KeyRole.UnknownKeys)];
    private readonly FieldModel? _unknown = type.Fields.FirstOrDefault(field => field.Role == KeyRole.UnknownKeys);

    private TypeModel UnknownValue => ((DictionaryType)_unknown!.Type).Value;

    public void WriteReader(SourceWriter source)
    {
        Dictionary<string, string> found = _keys
            .Where(field => field.Role == KeyRole.Required || KeepsInitialValue(field))
            .ToDictionary(field => field.Name, field => _locals.Claim($"has {field.Name}"));
        WriteLocals(source, found);
        source.Line($"int count = reader.BeginArray(\"{type.Signature.Substring(1)}\"u8, out var scope);");
        using (source.Block("for (int i = 0; i < count; i++)"))
        {
            source.Line("reader.BeginStruct();");
            source.Line("string key = reader.ReadString();");
            WriteKeySwitch(source, found);
            source.Gap();
            source.Line("reader.EndStruct();");
        }

        source.Gap();
        source.Line("reader.EndArray(scope);");
        foreach (FieldModel field in _keys.Where(field => field.Role == KeyRole.Required))
        {
            using (source.Block($"if (!{found[field.Name]})"))
            {
                source.Line($"throw {Known.Marshalling}.MissingKey({Literals.Quote(field.Key)}, {Literals.Quote(type.Name.SimpleName)});");
            }

            source.Gap();
        }

        // An init accessor cannot be skipped conditionally, so absent members are copied from an untouched instance.
        if (_keys.Any(KeepsInitialValue))
        {
            string complete = string.Join(" && ", _keys.Where(KeepsInitialValue).Select(field => found[field.Name]));
            _locals.WriteCreation(source, $"var defaults = {complete} ? default : ", field =>
                KeepsInitialValue(field) ? null : _locals[field]
            );
        }

        _locals.WriteCreation(source, "return ", field =>
            KeepsInitialValue(field)
                ? $"{found[field.Name]} ? {_locals[field]} : defaults.{Identifiers.Escape(field.Name)}"
                : _locals[field]
        );
    }

    public void WriteWriter(SourceWriter source)
    {
        source.Line($"var scope = writer.BeginArray({Known.DBusType}.DictEntry);");
        foreach (FieldModel field in _keys)
        {
            source.Gap();
            if (field.Role != KeyRole.Optional)
            {
                WriteKey(source, field, Member(field));
                continue;
            }

            using (source.Block($"if ({Member(field)} is {{ }} {_locals[field]})"))
            {
                WriteKey(source, field, _locals[field]);
            }
        }

        source.Gap();
        if (_unknown is not null)
        {
            using (source.Block($"if ({Member(_unknown)} is {{ }} {_locals[_unknown]})"))
            using (source.Block($"foreach (var entry in {_locals[_unknown]})"))
            {
                WriteSkipOfSentKeys(source);
                DictionaryBody.WriteEntry(source, "writer.WriteString(entry.Key)", codec.Write(UnknownValue, "entry.Value"));
            }
        }

        source.Gap();
        source.Line("writer.EndArray(scope);");
    }

    private static bool KeepsInitialValue(FieldModel field) => field is { Role: KeyRole.Defaulted, ConstructorParameter: null };

    // Whether the member needs no variant around it: it is a variant itself, or it is a section, which is sent without one.
    private bool IsBare(FieldModel field) => type.HasSections || field.Type.Signature == "v";

    private static string Member(FieldModel field) => $"value.{Identifiers.Escape(field.Name)}";

    private void WriteLocals(SourceWriter source, Dictionary<string, string> found)
    {
        foreach (FieldModel field in _keys)
        {
            source.Line(
                field.Role == KeyRole.Optional
                    ? $"{CSharpNames.Qualified.Nullable(field.Type)} {_locals[field]} = null;"
                    : $"{field.DefaultType ?? CSharpNames.Qualified.Of(field.Type)} {_locals[field]} = {field.DefaultValue ?? "default"};"
            );
            if (found.TryGetValue(field.Name, out string? flag))
            {
                source.Line($"bool {flag} = false;");
            }
        }

        if (_unknown is not null)
        {
            source.Line($"var {_locals[_unknown]} = new {CSharpNames.Qualified.Of(_unknown.Type)}();");
        }
    }

    private void WriteKeySwitch(SourceWriter source, Dictionary<string, string> found)
    {
        using SourceWriter.Scope body = source.Block("switch (key)");
        foreach (FieldModel field in _keys)
        {
            source.Line($"case {Literals.Quote(field.Key)}:");
            using SourceWriter.Scope section = source.Indent();
            string[] notes = found.TryGetValue(field.Name, out string? flag) ? [$"{flag} = true;"] : [];
            if (type.IsLenient && !IsBare(field))
            {
                WriteLenientRead(source, field, notes);
            }
            else
            {
                WriteStrictRead(source, field, notes);
            }

            source.Line("break;");
        }

        source.Line("default:");
        using (source.Indent())
        {
            string skip = type.HasSections ? "reader.Skip(\"a{sv}\");" : "reader.SkipVariant();";
            source.Line(_unknown is null ? skip : $"{_locals[_unknown]}[key] = {codec.Read(UnknownValue)};");
            source.Line("break;");
        }
    }

    private void WriteStrictRead(SourceWriter source, FieldModel field, string[] notes)
    {
        string read = $"{_locals[field]} = {codec.Read(field.Type)};";
        string[] lines = IsBare(field)
            ? [read]
            : [$"reader.BeginVariant(\"{field.Type.Signature}\"u8, key);", read, "reader.EndVariant();"];
        Array.ForEach([.. lines, .. notes], source.Line);
    }

    private void WriteLenientRead(SourceWriter source, FieldModel field, string[] notes)
    {
        string received = _locals.Claim($"received {field.Name}");
        string converted = _locals.Claim($"converted {field.Name}");
        string signature = Literals.Quote(field.Type.Signature);
        source.Line($"var {received} = reader.ReadVariant();");
        using (
            source.Block(
                $"if ({Known.Marshalling}.TryConvert({received}, {signature}, {codec.Reader(field.Type)}, out {CSharpNames.Qualified.Of(field.Type)} {converted}))"
            )
        )
        {
            Array.ForEach([$"{_locals[field]} = {converted};", .. notes], source.Line);
        }

        if (field.Role == KeyRole.Required || _unknown is not null)
        {
            using (source.Block("else"))
            {
                source.Line(
                    field.Role == KeyRole.Required
                        ? $"throw {Known.Marshalling}.UnfitKey(key, {received}, {signature});"
                        : $"{_locals[_unknown!]}[key] = {received};"
                );
            }
        }
    }

    private void WriteKey(SourceWriter source, FieldModel field, string value)
    {
        string key = $"writer.WriteString({Literals.Quote(field.Key)})";
        string write = codec.Write(field.Type, value);
        DictionaryBody.WriteEntry(
            source,
            IsBare(field) ? [key, write] : [key, $"writer.BeginVariant(\"{field.Type.Signature}\"u8)", write, "writer.EndVariant()"]
        );
    }

    private void WriteSkipOfSentKeys(SourceWriter source)
    {
        if (_keys.Count == 0)
        {
            return;
        }

        using (source.Block("bool sent = entry.Key switch", ";"))
        {
            foreach (FieldModel field in _keys)
            {
                source.Line(
                    $"{Literals.Quote(field.Key)} => {(field.Role == KeyRole.Optional ? $"{Member(field)} is not null" : "true")},"
                );
            }

            source.Line("_ => false,");
        }

        using (source.Block("if (sent)"))
        {
            source.Line("continue;");
        }

        source.Gap();
    }
}
