namespace DBusGen.Tests.Connection;

/// <summary>The trial and the giving up of lost replies, with the bus's answers in an order that the test chooses.</summary>
public sealed class SlotTrialTests
{
    private const string Service = "org.example.Service";
    private const int LostCalls = 116;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void SlotsThatAreGivenUpDuringATrialProveNothing(bool beforeThePingsArrive)
    {
        var bus = new RecordingProbe();
        var budget = new SlotBudget(SlotBudget.UsualLimit);
        var waiting = new WaitingLines(budget, 1 << 20);
        var trial = new SlotTrial(budget, waiting, bus);
        var lostReplies = new LostReplies(budget, trial, bus);
        CallLine line = budget.OpenLine(Service);
        for (int call = 0; call < LostCalls; call++)
        {
            budget.Take(bus.NextSerial(), line);
        }

        waiting.Add(new WaitingCall(line, key: -1, [], handles: null));
        lostReplies.OnQueueOverflowed();
        trial.Advance(now: 0);
        bus.AnswerRound(trial);
        int pings = bus.OwnPings.Count;

        bus.AnswerRound(trial, beforeThePingsArrive ? AnswerServicesPing : null, beforeThePingsArrive ? null : AnswerServicesPing);

        Assert.InRange(budget.Limit, 1, pings);

        void AnswerServicesPing()
        {
            trial.OnSlotFreed(budget.Free(bus.ServicesPing)!);
            lostReplies.OnReply(bus.ServicesPing, ReplyKind.FromService);
        }
    }

    private sealed class RecordingProbe : IBusProbe
    {
        private uint _lastSerial;
        private List<uint> _questions = [];

        public List<(ObjectPath Path, uint Serial)> OwnPings { get; private set; } = [];

        public uint ServicesPing { get; private set; }

        public uint NextSerial() => ++_lastSerial;

        public uint AskWhetherOwned(string name)
        {
            _questions.Add(NextSerial());
            return _lastSerial;
        }

        public uint AskForOwner(string name) => NextSerial();

        public uint Ping(string destination) => ServicesPing = NextSerial();

        public uint PingItself(ObjectPath path)
        {
            OwnPings.Add((path, NextSerial()));
            return _lastSerial;
        }

        public void AnswerOwnPing(uint serial) { }

        /// <summary>Lets every ping arrive, and says that every name is owned.</summary>
        public void AnswerRound(SlotTrial trial, Action? beforePings = null, Action? afterPings = null)
        {
            List<uint> questions = _questions;
            List<(ObjectPath Path, uint Serial)> pings = OwnPings;
            _questions = [];
            OwnPings = [];
            beforePings?.Invoke();
            pings.ForEach(ping => trial.TryTakePing(ping.Path, ping.Serial));
            afterPings?.Invoke();
            questions.ForEach(question => trial.TryTakeReply(question, ReplyKind.FromBus, now: 0));
        }
    }
}
