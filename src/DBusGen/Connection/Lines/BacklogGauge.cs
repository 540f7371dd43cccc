namespace DBusGen;

/// <summary>
/// Notices when the connection has been far behind its bus. dbus-daemon then drops messages for it, and does not say so. While much
/// arrives, the gauge keeps asking the bus a question, whose answer joins the end of the bus's queue for us. If more than a little comes
/// before the answer, we are behind. Only the reader uses it.
/// </summary>
/// <param name="bus">Takes the questions.</param>
/// <param name="queueBytes">How much the bus is taken to queue for a connection.</param>
internal sealed class BacklogGauge(IBusProbe bus, int queueBytes)
{
    // The bytes of signals between two questions. It also finds the backlog of a bus that is configured to queue only a megabyte.
    private const int Spacing = 256 << 10;

    // Calls and replies count for less. Large ones would otherwise cost a question each, and those of a reload would bring on the next.
    private const int OtherMessagesDivisor = 64;

    // Some of a full queue may have been read before the last answer.
    private readonly long _overflowBytes = queueBytes / 4 * 3;

    private uint _question;
    private long _sinceQuestion;
    private long _sinceAnswer;
    private bool _isBehind;

    /// <summary>Returns true each time that a full queue's worth has been read without catching up.</summary>
    public bool OnMessage(int weight, bool isSignal)
    {
        _sinceQuestion += isSignal ? weight : weight / OtherMessagesDivisor;
        _sinceAnswer += weight;
        if (_sinceQuestion >= Spacing)
        {
            // The earlier question is forgotten, since its answer may have been dropped.
            _isBehind |= _question != 0;
            _question = bus.AskWhetherOwned(StandardNames.Bus);
            _sinceQuestion = 0;
        }

        if (_sinceAnswer < _overflowBytes || !_isBehind)
        {
            return false;
        }

        _sinceAnswer = 0;
        return true;
    }

    /// <summary>Takes a reply from the bus. Returns true if we were behind, and have now caught up.</summary>
    public bool OnAnswer(uint replySerial)
    {
        if (replySerial != _question)
        {
            return false;
        }

        bool wasBehind = _isBehind;
        _question = 0;
        _sinceAnswer = 0;
        _isBehind = false;
        return wasBehind;
    }
}
