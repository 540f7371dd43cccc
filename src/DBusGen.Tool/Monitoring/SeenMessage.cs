using System.Text.Json;
using DBusGen.Tool.Values;

namespace DBusGen.Tool.Monitoring;

/// <summary>A message as the monitor saw it, and the ways to print it.</summary>
internal sealed record SeenMessage(DBusMessage Message, DateTimeOffset Time, AnsweredCall? Call)
{
    public long UnixMicroseconds => (Time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    private string Clock => $"{Time:HH:mm:ss.fff}";

    /// <summary>Scripts parse this form, so it never changes.</summary>
    public string ToPlainLine() => $"{Clock} {Message}";

    public Cell[] ToReadableCells()
    {
        string body = $"({string.Join(", ", Message.ReadBody().Select(ValueText.OfPart))})";
        string route = Message.Destination is null ? $"{Message.Sender}" : $"{Message.Sender} -> {Message.Destination}";
        Cell member = new(Qualify(Message.Interface, Message.Member), Tint.Bold);
        Cell[] answered = Call is null
            ? []
            : [new(Qualify(Call.Interface, Call.Member), Tint.Bold), new($"after {Call.Elapsed.TotalMilliseconds:0.000} ms", Tint.Yellow)];
        Cell[] cells = Message.Type switch
        {
            DBusMessageType.MethodCall => [new("call  ", Tint.Cyan), route, $"#{Message.Serial}", $"{Message.Path}", member],
            DBusMessageType.MethodReturn => [new("return", Tint.Green), route, $"#{Message.ReplySerial}", .. answered],
            DBusMessageType.Error =>
            [
                new("error ", Tint.Red),
                route,
                $"#{Message.ReplySerial}",
                .. answered,
                new($"{Message.ErrorName}", Tint.Red),
            ],
            _ => [new("signal", Tint.Yellow), route, $"{Message.Path}", member],
        };
        return [new(Clock, Tint.Faint), .. cells, body];
    }

    /// <summary>The keys are those of busctl, and <c>call</c> for a reply whose call was seen.</summary>
    public string ToJson() =>
        ValueJson.Line(json =>
        {
            WriteHeader(json);
            if (Call is not null)
            {
                json.WriteStartObject("call");
                json.WriteString("interface", Call.Interface);
                json.WriteString("member", Call.Member);
                json.WriteNumber("elapsed_usec", (long)Call.Elapsed.TotalMicroseconds);
                json.WriteEndObject();
            }

            json.WriteStartObject("payload");
            json.WriteBody(Message.ReadBody());
            json.WriteEndObject();
        });

    private static string Qualify(string? interfaceName, string? member) =>
        interfaceName is null ? $"{member}" : $"{interfaceName}.{member}";

    private void WriteHeader(Utf8JsonWriter json)
    {
        string type = Message.Type switch
        {
            DBusMessageType.MethodCall => "method_call",
            DBusMessageType.MethodReturn => "method_return",
            DBusMessageType.Error => "error",
            _ => "signal",
        };
        json.WriteString("type", type);
        json.WriteString("endian", Message.ByteOrder == DBusByteOrder.BigEndian ? "B" : "l");
        json.WriteNumber("flags", (int)Message.Flags);
        json.WriteNumber("version", 1);
        json.WriteNumber("cookie", Message.Serial);
        if (Message.ReplySerial != 0)
        {
            json.WriteNumber("reply_cookie", Message.ReplySerial);
        }

        json.WriteNumber("timestamp-realtime", UnixMicroseconds);
        WriteIfPresent("sender", Message.Sender);
        WriteIfPresent("destination", Message.Destination);
        WriteIfPresent("path", Message.Path?.Value);
        WriteIfPresent("interface", Message.Interface);
        WriteIfPresent("member", Message.Member);
        WriteIfPresent("error_name", Message.ErrorName);

        void WriteIfPresent(string name, string? value)
        {
            if (value is not null)
            {
                json.WriteString(name, value);
            }
        }
    }
}
