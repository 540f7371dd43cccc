using System.Diagnostics;

namespace DBusGen.Tool.Monitoring;

/// <summary>The call that a reply answers, and the time between the two as the monitor saw them.</summary>
internal sealed record AnsweredCall(string? Interface, string Member, TimeSpan Elapsed);

/// <summary>Remembers the calls that were shown, until their replies come.</summary>
internal sealed class OpenCalls
{
    // Some calls are never answered. When one table is full, the one before it is forgotten.
    private const int TableSize = 100_000;

    private Dictionary<(string? Caller, uint Serial), (string? Interface, string Member, long Start)> _recent = [];
    private Dictionary<(string? Caller, uint Serial), (string? Interface, string Member, long Start)> _older = [];

    public void Open(DBusMessage message)
    {
        if (message.Type != DBusMessageType.MethodCall || message.Flags.HasFlag(DBusMessageFlags.NoReplyExpected))
        {
            return;
        }

        if (_recent.Count == TableSize)
        {
            _older = _recent;
            _recent = [];
        }

        _recent[(message.Sender, message.Serial)] = (message.Interface, message.Member!, Stopwatch.GetTimestamp());
    }

    public AnsweredCall? Close(DBusMessage message)
    {
        (string?, uint) key = (message.Destination, message.ReplySerial);
        return _recent.Remove(key, out var call) || _older.Remove(key, out call)
            ? new AnsweredCall(call.Interface, call.Member, Stopwatch.GetElapsedTime(call.Start))
            : null;
    }
}
