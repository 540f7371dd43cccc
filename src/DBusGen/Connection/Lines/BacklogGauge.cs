namespace DBusGen;

/// <summary>
/// Notices when the connection has been so far behind that dbus-daemon may have dropped messages for it, which the bus does not tell. While
/// much arrives, the gauge keeps asking the bus a question, whose answer joins the end of the bus's queue for us. What comes before the
/// answer is the backlog. Only the reader uses it.
/// </summary>
/// <param name="bus">Takes the questions.</param>
/// <param name="queueBytes">How much the bus is taken to queue for a connection.</param>
internal sealed class BacklogGauge(IBusProbe bus, int queueBytes)
{
    // The bytes of signals between two questions. It also finds the backlog of a bus that is configured to queue only a megabyte.
    private const int Spacing = 256 << 10;

    // Calls and replies count for less. Large ones would otherwise cost a question each.
    private const int OtherMessagesDivisor = 64;

    // Some of a full queue may have been read before the first question.
    private readonly long _overflowBytes = queueBytes / 4 * 3;

    /// <summary>The unanswered questions, each with how much had been read before the message that caused it.</summary>
    private readonly Queue<(uint Serial, long ReadBefore)> _questions = new();

    private long _read;
    private long _readAtOverflow;
    private long _sinceQuestion;
    private bool _isBehind;

    public Backlog OnMessage(int weight, bool isSignal)
    {
        _sinceQuestion += isSignal ? weight : weight / OtherMessagesDivisor;
        if (_sinceQuestion >= Spacing)
        {
            _isBehind |= _questions.Count > 0;
            _questions.Enqueue((bus.AskWhetherOwned(StandardNames.Bus), _read));
            _sinceQuestion = 0;
        }

        _read += weight;
        if (_questions.Count < 2 || _read - Math.Max(_questions.Peek().ReadBefore, _readAtOverflow) < _overflowBytes)
        {
            return Backlog.NoNews;
        }

        _readAtOverflow = _read;
        return Backlog.Overflowed;
    }

    /// <summary>Takes a reply from the bus. That answers in order, so a question that it has passed over was dropped.</summary>
    public Backlog OnAnswer(uint replySerial)
    {
        bool hasLostOne = false;
        while (_questions.TryPeek(out (uint Serial, long) question) && (int)(replySerial - question.Serial) >= 0)
        {
            hasLostOne |= question.Serial != replySerial;
            _questions.Dequeue();
        }

        bool hasCaughtUp = _isBehind && _questions.Count == 0;
        _isBehind &= !hasCaughtUp;
        if (hasLostOne)
        {
            return Backlog.Overflowed;
        }

        return hasCaughtUp ? Backlog.CaughtUp : Backlog.NoNews;
    }
}
