using System.Text.Json;
using DBusGen.Generator.Xml.Documents;
using DBusGen.Tool.Values;

namespace DBusGen.Tool.Objects;

/// <summary>An object's members and values, laid out for a person, a pipe or a JSON reader.</summary>
internal sealed class MemberListing(string[] interfaces, Member[] members, Dictionary<Member, PropertyReading> readings)
{
    private const string Ellipsis = "...";

    public void Print(Terminal terminal, bool shortensValues)
    {
        if (terminal.Width is not { } width)
        {
            terminal.PrintTable([
                .. interfaces
                    .SelectMany(MembersOf)
                    .Select(member => (Cell[])[member.KindName, member.FullName, ShapeOf(member), .. StateOf(member, int.MaxValue)]),
            ]);
            return;
        }

        foreach (string name in interfaces)
        {
            terminal.PrintCells(new Cell(name, Tint.Bold));

            // A method's arguments are long, and would push the values to the right if they shared a table.
            foreach (IGrouping<MemberKind, Member> ofKind in MembersOf(name).GroupBy(member => member.Source.Kind))
            {
                terminal.PrintTable([.. ofKind.Select(member => RowOf(member, shortensValues ? width : int.MaxValue))]);
            }
        }
    }

    public string ToJson(ObjectPath path) =>
        ValueJson.Line(json =>
        {
            json.WriteString("path", path.Value);
            json.WriteStrings("interfaces", interfaces);
            json.WriteStartArray("members");
            foreach (Member member in interfaces.SelectMany(MembersOf))
            {
                WriteMember(json, member);
            }

            json.WriteEndArray();
        });

    private static void WriteArguments(Utf8JsonWriter json, string name, IEnumerable<SourceArgument> arguments)
    {
        json.WriteStartArray(name);
        foreach (SourceArgument argument in arguments)
        {
            json.WriteStartObject();
            json.WriteString("name", argument.Name);
            json.WriteString("type", argument.Signature);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private IEnumerable<Member> MembersOf(string interfaceName) =>
        members.Where(member => member.Interface == interfaceName).OrderBy(member => member.Source.Kind);

    private Cell[] RowOf(Member member, int maxValueLength) =>
        [new($"  {member.KindName, -8}", Tint.Faint), new(member.Name, Tint.Cyan), ShapeOf(member), .. StateOf(member, maxValueLength)];

    /// <summary>A value of another type than was declared is why a typed proxy fails.</summary>
    private Cell ShapeOf(Member member) =>
        readings.GetValueOrDefault(member).Value is { } value && value.Signature.Value != member.Shape
            ? new Cell($"{value.Signature} (declared {member.Shape})", Tint.Yellow)
            : member.Shape;

    private Cell[] StateOf(Member member, int maxValueLength)
    {
        if (member.Source.Kind != MemberKind.Property)
        {
            return [];
        }

        Cell access = new(member.Access, Tint.Faint);
        return readings.GetValueOrDefault(member) switch
        {
            { Value: { } value } when ValueText.OfPart(value) is var text =>
            [
                access,
                new(text.Length > maxValueLength ? text[..maxValueLength] + Ellipsis : text, Tint.Green),
            ],
            { Error: { } error } => [access, new($"({ToolException.Describe(error)})", Tint.Red)],
            _ => [access],
        };
    }

    private void WriteMember(Utf8JsonWriter json, Member member)
    {
        json.WriteStartObject();
        json.WriteString("interface", member.Interface);
        json.WriteString("name", member.Name);
        json.WriteString("kind", member.KindName);
        if (member.Source.Kind == MemberKind.Property)
        {
            WriteProperty(json, member);
        }
        else
        {
            WriteArguments(json, "arguments", member.Source.Arguments);
            if (member.Source.Kind == MemberKind.Method)
            {
                WriteArguments(json, "results", member.Source.Results);
            }
        }

        json.WriteEndObject();
    }

    private void WriteProperty(Utf8JsonWriter json, Member property)
    {
        json.WriteString("access", property.Access);
        PropertyReading reading = readings.GetValueOrDefault(property);
        if (reading.Value is { } value)
        {
            json.WriteTyped(value);
            return;
        }

        json.WriteString("type", property.Source.Signature);
        if (reading.Error is { } error)
        {
            json.WriteString("error_name", error.ErrorName);
            json.WriteString("error_message", error.Message);
        }
    }
}
