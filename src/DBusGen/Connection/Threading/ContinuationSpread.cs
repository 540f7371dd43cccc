using System.Diagnostics;

namespace DBusGen;

/// <summary>
/// Decides where the code after an await runs. On the reader it is cheapest, but runs one piece at a time. So while such pieces are long
/// and hold up others, they go to the workers, and when they are short again, they come back.
/// </summary>
internal sealed class ContinuationSpread
{
    // A long piece counts for this many short ones, so a mix with a fifth of long ones stays spread.
    private const int LongWeight = 4;

    // Spreading takes three long pieces, since one may only mean that its thread was preempted. MaxScore short pieces in a row always bring
    // the work back to the reader.
    private const int ScoreToSpread = 3 * LongWeight;
    private const int MaxScore = 8 * LongWeight;

    // Half a millisecond: some ten times what a hand-over to a worker costs.
    private static readonly long LongTicks = Stopwatch.Frequency / 2000;

    // Threads race to update these. A lost update only shifts the moment of a change.
    private int _score;
    private volatile bool _isSpreading;

    public static bool WasLong(long startedAt) => Stopwatch.GetTimestamp() - startedAt > LongTicks;

    /// <summary>Hands a continuation to a worker, unless it should run on the reader.</summary>
    public bool TrySpread(IThreadPoolWorkItem continuation)
    {
        if (!_isSpreading)
        {
            return false;
        }

        Workers.ForUserCode.Run(new Timed(this, continuation));
        return true;
    }

    public void Record(bool wasLong)
    {
        int score = Math.Clamp(_score + (wasLong ? LongWeight : -1), 0, MaxScore);
        _score = score;
        if (_isSpreading ? score == 0 : score >= ScoreToSpread)
        {
            _isSpreading = score > 0;
            Decisions.Log.Spreading(score > 0 ? "on" : "off");
        }
    }

    private sealed class Timed(ContinuationSpread spread, IThreadPoolWorkItem continuation) : IThreadPoolWorkItem
    {
        public void Execute()
        {
            long startedAt = Stopwatch.GetTimestamp();
            continuation.Execute();
            spread.Record(WasLong(startedAt));
        }
    }
}
