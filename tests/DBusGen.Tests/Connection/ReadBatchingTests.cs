using System.Diagnostics;

namespace DBusGen.Tests.Connection;

/// <summary>The reader's delays, against senders of several kinds on a simulated clock.</summary>
public sealed class ReadBatchingTests
{
    private const int Messages = 200_000;

    // A delay as the kernel serves it, with its slack.
    private const double Delay = 2 * ReadBatching.DelayMicroseconds;

    [Theory]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(15)]
    public void AFloodOfSingleMessagesIsReadInBatchesAndNoSlower(double spacing)
    {
        Outcome outcome = Simulate(spacing, window: int.MaxValue);

        Assert.InRange(outcome.Reads, 1, Messages / 4);
        Assert.InRange(outcome.Microseconds, 0, Messages * spacing * 1.01);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(1000)]
    public void AThinStreamIsNeverDelayed(double spacing) => Assert.Equal(0, Simulate(spacing, window: int.MaxValue).Delays);

    [Fact]
    public void MessagesThatComeInBatchesAreNeverDelayed() => Assert.Equal(0, Simulate(spacing: 2, window: 16, batch: 16).Delays);

    [Theory]
    [InlineData(20, 1)]
    [InlineData(10, 4)]
    [InlineData(3, 16)]
    public void ASenderThatWaitsForTheReaderIsHardlySlowed(double spacing, int window)
    {
        Outcome outcome = Simulate(spacing, window);

        Assert.InRange(outcome.Microseconds, 0, Messages * spacing * 1.04);
    }

    [Fact]
    public void CallsMadeOneAtATimeDuringAFloodAreNeverDelayed() =>
        Assert.Equal(0, Simulate(spacing: 5, window: int.MaxValue, replyEvery: 20).Delays);

    [Fact]
    public void DelaysEndWithAReplyThatSomebodyAwaits()
    {
        var batching = new ReadBatching();
        double now = FloodUntilDelayed(batching);

        batching.OnMessage(isOfStream: false);
        batching.OnMessage(isOfStream: true);

        Assert.False(batching.ShouldDelay(Ticks(now + Delay)));
    }

    [Fact]
    public void DelaysEndWithTheFlood()
    {
        var batching = new ReadBatching();
        double now = FloodUntilDelayed(batching);

        batching.OnMessage(isOfStream: true);

        Assert.False(batching.ShouldDelay(Ticks(now + 1_000_000)));
    }

    [Fact]
    public async Task SignalsThatWeAnswerAreNoStream()
    {
        (DBusConnection ours, DBusConnection theirs) = DBusConnection.CreatePair();
        await using (ours)
        await using (theirs)
        {
            DBusMessage signal = DBusMessage.CreateSignal("/a", "org.example.A", "Ping");
            Frame received = Frame.Copy(signal.Serialize(1));
            IReadTarget link = ours.Link;
            Assert.True(link.IsOfStream(received));

            ours.Link.Send(signal, SendMode.Fail);

            Assert.False(link.IsOfStream(received));
            Assert.True(link.IsOfStream(received));
        }
    }

    private static long Ticks(double microseconds) => (long)(microseconds * Stopwatch.Frequency / 1e6);

    private static double FloodUntilDelayed(ReadBatching batching)
    {
        for (double now = 0; now < 10_000; now += 5)
        {
            batching.OnMessage(isOfStream: true);
            if (batching.ShouldDelay(Ticks(now)))
            {
                return now;
            }
        }

        throw new InvalidOperationException("The flood was never delayed.");
    }

    /// <summary>Reads from a sender that writes so many messages at once, and that waits while a window of them is unread.</summary>
    private static Outcome Simulate(double spacing, int window, int batch = 1, int replyEvery = int.MaxValue)
    {
        var batching = new ReadBatching();
        double now = 0;
        int reads = 0;
        int delays = 0;
        for (int received = 0; received < Messages; reads++)
        {
            bool isDelayed = batching.IsInStream && batching.ShouldDelay(Ticks(now));
            int arrived = isDelayed ? Math.Min((int)Math.Ceiling(Delay / spacing), window) : batch;
            now += Math.Max(arrived * spacing, isDelayed ? Delay : 0);
            delays += isDelayed ? 1 : 0;
            for (int i = 0; i < arrived; i++)
            {
                received++;
                batching.OnMessage(isOfStream: received % replyEvery != 0);
            }
        }

        return new Outcome(now, reads, delays);
    }

    private sealed record Outcome(double Microseconds, int Reads, int Delays);
}
