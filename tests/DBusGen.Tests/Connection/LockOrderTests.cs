namespace DBusGen.Tests.Connection;

public sealed class LockOrderTests
{
    [Fact]
    public void LocksMayOnlyBeTakenInwardsOrAgain()
    {
        string?[] verdicts =
        [
            HeldLocks.Add(LockRank.Outbox, isReentry: false),
            HeldLocks.Add(LockRank.SendQueue, isReentry: false),
            HeldLocks.Add(LockRank.Outbox, isReentry: true),
            HeldLocks.Add(LockRank.CallGate, isReentry: false),
            HeldLocks.Add(LockRank.SendQueue, isReentry: false),
        ];
        foreach (string? _ in verdicts)
        {
            HeldLocks.RemoveLast();
        }

        string?[] expected =
        [
            null,
            null,
            null,
            "The CallGate lock was taken inside the SendQueue lock.",
            "The SendQueue lock was taken inside the SendQueue lock.",
        ];
        Assert.Equal(expected, verdicts);
    }
}
