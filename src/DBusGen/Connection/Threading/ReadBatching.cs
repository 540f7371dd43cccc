using System.Diagnostics;

namespace DBusGen;

/// <summary>
/// Decides when a reader delays its next read, to let messages gather. dbus-daemon writes each message by itself, so a reader that keeps up
/// with a flood is woken for each, which costs both ends more than the message. Delays are always on trial against the pace without them,
/// because some senders, such as dbus-broker, wait for each batch to be read. Only the thread that holds the reader's role uses this.
/// </summary>
internal sealed class ReadBatching
{
    /// <summary>The kernel's timer slack usually doubles it.</summary>
    public const int DelayMicroseconds = 50;

    // The pace without delays is measured over this many reads, and measured again after so many delays.
    private const int ReadsToMeasure = 64;
    private const int MaxDelays = 256;

    // Reads that bring more than this are batches already.
    private const int MaxMessagesPerRead = 6;

    // Fewer delays than this say too little about the pace.
    private const int DelaysToJudge = 8;

    // A trial that lasts this long has succeeded.
    private const int DelaysToProve = 16;

    // Two measurements of one stream easily differ by this much.
    private const double MaxSlowdown = 1.25;

    // Each failed trial doubles the wait for the next, up to this, where trials take about a hundredth of the time.
    private const int MaxReadsBetweenTrials = 8192;

    // In a thinner stream, a delay would gather fewer than four messages.
    private static readonly double MaxTicksPerMessage = Stopwatch.Frequency * 25e-6;

    private bool _isDelaying;
    private double _undelayedTicksPerMessage;
    private int _readsToSkip;
    private int _readsToSkipAfterTrial;
    private int _messagesOfLastRead;

    // These count for the measurement, or the run of delays, that is under way.
    private long? _startedAt;
    private int _reads;
    private int _messages;

    /// <summary>Whether <see cref="ShouldDelay"/> has anything to decide, which spares other traffic a look at the clock.</summary>
    public bool IsInStream => _messagesOfLastRead > 0;

    /// <param name="isOfStream">False for a message that somebody is likely to be waiting for.</param>
    public void OnMessage(bool isOfStream)
    {
        if (isOfStream)
        {
            _messagesOfLastRead++;
        }
        else
        {
            _messagesOfLastRead = 0;
            Restart();
        }
    }

    /// <summary>Ask before each read, while <see cref="IsInStream"/>.</summary>
    /// <param name="now">A <see cref="Stopwatch"/> timestamp.</param>
    public bool ShouldDelay(long now)
    {
        int arrived = _messagesOfLastRead;
        _messagesOfLastRead = 0;
        if (_readsToSkip > 0)
        {
            _readsToSkip--;
            return false;
        }

        if (_startedAt is not { } startedAt)
        {
            _startedAt = now;
            return false;
        }

        _reads++;
        _messages += arrived;
        double ticksPerMessage = (double)(now - startedAt) / _messages;
        if (_isDelaying)
        {
            Judge(ticksPerMessage);
        }
        else if (_reads == ReadsToMeasure)
        {
            EndMeasurement(ticksPerMessage, now);
        }

        return _isDelaying;
    }

    private void EndMeasurement(double ticksPerMessage, long now)
    {
        bool isWorthTrying = ticksPerMessage <= MaxTicksPerMessage && _messages <= _reads * MaxMessagesPerRead;
        Restart();
        _isDelaying = isWorthTrying;
        _undelayedTicksPerMessage = ticksPerMessage;
        _startedAt = now;
        if (isWorthTrying)
        {
            Decisions.Log.Batching("on");
        }
    }

    private void Judge(double ticksPerMessage)
    {
        bool gathersNothing = _messages < 2 * _reads;
        bool isSlower = _reads >= DelaysToJudge && ticksPerMessage > _undelayedTicksPerMessage * MaxSlowdown;
        if (gathersNothing || isSlower || _reads == MaxDelays)
        {
            Restart();
        }
        else if (_reads >= DelaysToProve)
        {
            _readsToSkipAfterTrial = 0;
        }
    }

    private void Restart()
    {
        if (_isDelaying)
        {
            Decisions.Log.Batching("off");
            _readsToSkip = _readsToSkipAfterTrial;
            _readsToSkipAfterTrial = Math.Clamp(2 * _readsToSkipAfterTrial, ReadsToMeasure, MaxReadsBetweenTrials);
        }

        _isDelaying = false;
        _startedAt = null;
        _reads = 0;
        _messages = 0;
    }
}
