namespace DBusGen.SystemTests.Systemd;

/// <summary>Work before sleep and shutdown, while calls go unanswered and logind or the connection goes away.</summary>
public sealed class DelayFaultTests : LoginTest
{
    private readonly Inbox<TaskCompletionSource> _work = new();

    public static TheoryData<InhibitorTargets> Targets => [InhibitorTargets.Sleep, InhibitorTargets.Shutdown];

    [Theory]
    [MemberData(nameof(Targets))]
    public async Task ALockThatTimesOutIsAskedForAgain(InhibitorTargets target)
    {
        await GuardAsync(target);
        await PassAsync(target);
        int requests = 0;
        using MessageTap lost = Memory.Drop(call => call.Member == "Inhibit" && ++requests == 1);

        Fake.Wake();
        await lost.NextAsync().Guarded();
        await OutlastCallAsync();

        await AssertGuardedAsync(target);
    }

    [Theory]
    [MemberData(nameof(Targets))]
    public async Task TheLockLastsThroughARestart(InhibitorTargets target)
    {
        await GuardAsync(target);
        using MessageTap requests = Memory.Record(call => call.Member == "Inhibit");

        await Fake.RestartAsync();

        await WaitForLocksAsync(1);
        await Login.ListInhibitorsAsync();
        Assert.Empty(requests.Messages);
        await AssertGuardedAsync(target);
    }

    [Theory]
    [MemberData(nameof(Targets))]
    public async Task ALockIsTakenFromALogindThatHasForgottenTheTransition(InhibitorTargets target)
    {
        await GuardAsync(target);
        await PassAsync(target);

        await Fake.RestartAsync();

        await AssertGuardedAsync(target);
    }

    [Theory]
    [MemberData(nameof(Targets))]
    public async Task ALockIsTakenFromALogindThatRestartedDuringTheWork(InhibitorTargets target)
    {
        await GuardAsync(target);
        Task forgotten = BeginAsync(target);
        TaskCompletionSource work = await _work.NextAsync();
        await Fake.RestartAsync();
        await Assert.ThrowsAsync<InvalidOperationException>(forgotten.Guarded);
        using MessageTap request = Memory.Hold(call => call.Member == "Inhibit");

        work.SetResult();
        await request.NextAsync().Guarded();
        await WaitForLocksAsync(0);
        request.Dispose();

        await AssertGuardedAsync(target);
    }

    [Theory]
    [MemberData(nameof(Targets))]
    public async Task ALockIsAskedForAgainIfLogindLeftWithoutAnswering(InhibitorTargets target)
    {
        await GuardAsync(target);
        await PassAsync(target);
        using MessageTap lost = Memory.Drop(call => call.Member == "Inhibit");
        Fake.Wake();
        await lost.NextAsync().Guarded();
        lost.Dispose();

        await Fake.RestartAsync();

        Assert.Equal(DBusNoReplyReason.ServiceLeft, Assert.IsType<DBusException>(await Reported.NextAsync()).NoReplyReason);
        await AssertGuardedAsync(target);
    }

    [Theory]
    [MemberData(nameof(Targets))]
    public async Task ALockThatArrivesAfterTheWorkDoesNotHoldTheMachineUp(InhibitorTargets target)
    {
        await GuardAsync(target);
        await PassAsync(target);
        using MessageTap late = Memory.Hold(reply => reply.Signature == "h");
        await Fake.RestartAsync();
        await late.NextAsync().Guarded();
        Task<bool> transition = BeginAsync(target);
        (await _work.NextAsync()).SetResult();

        late.Dispose();

        Assert.True(await transition.Guarded());
    }

    [Theory]
    [MemberData(nameof(Targets))]
    public async Task DisposingTheConnectionDuringTheWorkLetsTheMachineGoOn(InhibitorTargets target)
    {
        await GuardAsync(target);
        Task<bool> transition = BeginAsync(target);
        TaskCompletionSource work = await _work.NextAsync();

        await Bus.DisposeAsync();
        work.SetResult();

        Assert.True(await transition.Guarded());
        Assert.Empty(Fake.Inhibitors);
    }

    private async Task GuardAsync(InhibitorTargets target) =>
        Own(
            target == InhibitorTargets.Sleep
                ? await Login.BeforeSleepAsync("Editor", "Saving", WorkAsync)
                : await Login.BeforeShutdownAsync("Editor", "Saving", WorkAsync)
        );

    private Task WorkAsync(CancellationToken deadline)
    {
        var work = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _work.Add(work);
        return work.Task.WaitAsync(deadline);
    }

    private Task<bool> BeginAsync(InhibitorTargets target) => target == InhibitorTargets.Sleep ? Fake.SleepAsync() : Fake.ShutDownAsync();

    private Task WaitForLocksAsync(int count) => Fake.WaitForInhibitorsAsync(locks => locks.Count == count).Guarded();

    /// <summary>Takes the machine down, and checks that it waits for the work.</summary>
    private async Task PassAsync(InhibitorTargets target)
    {
        Task<bool> transition = BeginAsync(target);
        TaskCompletionSource work = await _work.NextAsync();
        Assert.False(transition.IsCompleted);
        work.SetResult();
        Assert.True(await transition.Guarded());
    }

    private async Task AssertGuardedAsync(InhibitorTargets target)
    {
        await WaitForLocksAsync(1);
        await PassAsync(target);
    }
}
