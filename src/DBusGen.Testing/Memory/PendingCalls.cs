namespace DBusGen.Testing.Memory;

/// <summary>The calls that the bus has delivered and that await a reply. Each counts against its caller until then.</summary>
internal sealed class PendingCalls
{
    private readonly Dictionary<Peer, Dictionary<uint, Call>> _byCaller = [];
    private long _lastNumber;

    public int CountOf(Peer caller) => _byCaller.GetValueOrDefault(caller)?.Count ?? 0;

    public void Add(Peer caller, uint serial, Peer callee)
    {
        if (!_byCaller.TryGetValue(caller, out Dictionary<uint, Call>? calls))
        {
            calls = [];
            _byCaller.Add(caller, calls);
        }

        _lastNumber++;
        calls[serial] = new Call(caller, serial, callee, _lastNumber);
    }

    /// <summary>A reply counts only if it comes from whom the call went to.</summary>
    public void NoteReply(Peer caller, uint serial, Peer replier)
    {
        if (_byCaller.TryGetValue(caller, out Dictionary<uint, Call>? calls) && calls.GetValueOrDefault(serial)?.Callee == replier)
        {
            calls.Remove(serial);
        }
    }

    /// <summary>Forgets a connection's own calls, and returns those that it will now never answer, newest first as dbus-daemon does.</summary>
    public List<Call> RemoveAllOf(Peer leaver)
    {
        _byCaller.Remove(leaver);
        List<Call> unanswered =
        [
            .. _byCaller
                .Values.SelectMany(static calls => calls.Values)
                .Where(call => call.Callee == leaver)
                .OrderByDescending(static call => call.Number),
        ];
        unanswered.ForEach(call => _byCaller[call.Caller].Remove(call.Serial));
        return unanswered;
    }

    public sealed record Call(Peer Caller, uint Serial, Peer Callee, long Number);
}
