namespace DBusGen.Tests.Connection;

/// <summary>The trial and the giving up of lost replies, with the bus's answers in an order that the test chooses.</summary>
public sealed class SlotTrialTests
{
    private const string Service = "org.example.Service";
    private const int PendingCalls = 116;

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
        CallLine line = TakeSlots(budget, bus, Service, PendingCalls);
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
            lostReplies.OnReply(line, bus.ServicesPing, ReplyKind.FromService);
        }
    }

    [Fact]
    public void APingThatTheBusRefusesIsRepeatedOnceAnotherCallHasEnded()
    {
        var bus = new RecordingProbe();
        var budget = new SlotBudget(SlotBudget.UsualLimit);
        var lostReplies = new LostReplies(budget, new SlotTrial(budget, new WaitingLines(budget, 1 << 20), bus), bus);
        TakeSlots(budget, bus, Service, 3);
        lostReplies.OnQueueOverflowed();
        uint refused = bus.ServicesPing;

        Answer(refused, ReplyKind.OverLimit);
        Assert.Equal(refused, bus.ServicesPing);
        budget.Take(uint.MaxValue, budget.OpenLine("org.example.Other"));
        Answer(uint.MaxValue, ReplyKind.FromService);
        Assert.NotEqual(refused, bus.ServicesPing);
        Answer(bus.ServicesPing, ReplyKind.FromService);

        Assert.Equal(0, budget.Count);

        void Answer(uint serial, ReplyKind kind) => lostReplies.OnReply(budget.Free(serial)!, serial, kind);
    }

    [Fact]
    public void AnOwnerThatLeftWhileTheBusDroppedMessagesLosesItsSlotsThoughItsPingIsUnanswered()
    {
        const string Owner = ":1.7";
        var bus = new RecordingProbe();
        var budget = new SlotBudget(SlotBudget.UsualLimit);
        var lostReplies = new LostReplies(budget, new SlotTrial(budget, new WaitingLines(budget, 1 << 20), bus), bus);
        var owners = new LineOwners(budget, lostReplies, bus);
        TakeSlots(budget, bus, Service, PendingCalls).Owner = Owner;
        lostReplies.OnQueueOverflowed();
        owners.OnQueueOverflowed();

        Answer(question => question.CreateReturn(":1.8"));
        Answer(question => question.CreateError(DBusErrors.NameHasNoOwner, Owner));

        Assert.Equal(0, budget.Count);

        void Answer(Func<DBusMessage, DBusMessage> answer)
        {
            var question = DBusMessage.FromFrame(
                Frame.Copy(DBusMessage.CreateCall(StandardNames.Bus, "/", null, "GetNameOwner").Serialize(bus.OwnerQuestion))
            );
            Assert.True(owners.TryTakeReply(Frame.Copy(answer(question).Serialize(1))));
        }
    }

    [Fact]
    public void CallsToAnotherServiceBetweenTheRoundsDoNotLowerTheLimit()
    {
        const int LateCalls = 3;
        var bus = new RecordingProbe();
        var budget = new SlotBudget(SlotBudget.UsualLimit);
        var waiting = new WaitingLines(budget, 1 << 20);
        var trial = new SlotTrial(budget, waiting, bus);
        CallLine line = TakeSlots(budget, bus, Service, PendingCalls);
        waiting.Add(new WaitingCall(line, key: -1, [], handles: null));
        trial.Advance(now: 0);
        TakeSlots(budget, bus, "org.example.Late", LateCalls);
        bus.AnswerRound(trial);

        bus.FreeSlots = SlotBudget.UsualLimit - PendingCalls - LateCalls;
        bus.AnswerRound(trial);

        Assert.Equal((true, SlotBudget.UsualLimit), (budget.IsLimited, budget.Limit));
    }

    [Fact]
    public void ATrialWhoseAnswersTheBusHasDroppedIsRepeatedAtOnce()
    {
        var bus = new RecordingProbe();
        var budget = new SlotBudget(SlotBudget.UsualLimit);
        var waiting = new WaitingLines(budget, 1 << 20);
        var trial = new SlotTrial(budget, waiting, bus);
        CallLine line = TakeSlots(budget, bus, Service, PendingCalls);
        waiting.Add(new WaitingCall(line, key: -1, [], handles: null));
        trial.Advance(now: 0);
        bus.DropRound();

        new LostReplies(budget, trial, bus).OnQueueOverflowed();
        trial.Advance(now: 0);

        Assert.NotEmpty(bus.OwnPings);
    }

    private static CallLine TakeSlots(SlotBudget budget, RecordingProbe bus, string destination, int count)
    {
        CallLine line = budget.OpenLine(destination);
        for (int call = 0; call < count; call++)
        {
            budget.Take(bus.NextSerial(), line);
        }

        return line;
    }

    private sealed class RecordingProbe : IBusProbe
    {
        private uint _lastSerial;
        private List<uint> _questions = [];

        public List<(ObjectPath Path, uint Serial)> OwnPings { get; private set; } = [];

        public int FreeSlots { get; set; } = int.MaxValue;

        public uint ServicesPing { get; private set; }

        public uint OwnerQuestion { get; private set; }

        public uint NextSerial() => ++_lastSerial;

        public uint AskWhetherOwned(string name)
        {
            _questions.Add(NextSerial());
            return _lastSerial;
        }

        public uint AskForOwner(string name) => OwnerQuestion = NextSerial();

        public uint Ping(string destination) => ServicesPing = NextSerial();

        public uint PingItself(ObjectPath path)
        {
            OwnPings.Add((path, NextSerial()));
            return _lastSerial;
        }

        public void AnswerOwnPing(uint serial) { }

        public void DropRound()
        {
            _questions = [];
            OwnPings = [];
        }

        /// <summary>Lets the pings arrive that there are slots for, and says that every name is owned.</summary>
        public void AnswerRound(SlotTrial trial, Action? beforePings = null, Action? afterPings = null)
        {
            List<uint> questions = _questions;
            List<(ObjectPath Path, uint Serial)> pings = OwnPings;
            _questions = [];
            OwnPings = [];
            beforePings?.Invoke();
            pings.Take(FreeSlots).ToList().ForEach(ping => trial.TryTakePing(ping.Path, ping.Serial));
            pings.Skip(FreeSlots).ToList().ForEach(ping => trial.TryTakeReply(ping.Serial, ReplyKind.OverLimit, now: 0));
            afterPings?.Invoke();
            questions.ForEach(question => trial.TryTakeReply(question, ReplyKind.FromBus, now: 0));
        }
    }
}
