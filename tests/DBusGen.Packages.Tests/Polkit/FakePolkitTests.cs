using DBusGen.Polkit.Protocol;

namespace DBusGen.SystemTests.Polkit;

/// <summary>What a test can do only with the fake.</summary>
public sealed class FakePolkitTests : MemoryTest
{
    private const string Mount = "org.example.mount";

    private FakePolkit _fake = null!;

    public override async Task InitializeAsync()
    {
        _fake = OwnAsync(await FakePolkit.StartAsync(Memory.Address, FakeOptions));
        await base.InitializeAsync();
    }

    [Fact]
    public async Task AUsersOwnRuleWinsAndRootIsNotSpecial()
    {
        _fake.Allow(Mount, userId: 1000);
        Assert.Equal(PolkitResult.Authorized, await (await CallAsAsync(1000)).CheckPolkitAsync(Mount));
        Assert.Equal(PolkitResult.Denied, await (await CallAsAsync(0)).CheckPolkitAsync(Mount));

        _fake.Deny(Mount, userId: 1000);
        _fake.Challenge(Mount, userId: 1001);
        _fake.Allow(Mount);

        Assert.Equal(PolkitResult.Denied, await (await CallAsAsync(1000)).CheckPolkitAsync(Mount));
        Assert.Equal(PolkitResult.NeedsAuthentication, await (await CallAsAsync(1001)).CheckPolkitAsync(Mount));
        Assert.Equal(PolkitResult.Authorized, await (await CallAsAsync(0)).CheckPolkitAsync(Mount));
    }

    [Fact]
    public async Task WhatWasAskedIsKeptAlsoForAnActionThatIsNotInstalled()
    {
        _fake.Allow(Mount);
        DBusCallContext call = await CallAsAsync(1000);

        await call.RequirePolkitAsync(Mount, new Dictionary<string, string> { ["device"] = "sda" });
        await Assert.ThrowsAsync<DBusException>(() => call.RequirePolkitAsync("org.example.other"));

        Assert.Equal([Mount, "org.example.other"], _fake.Checks.Select(check => check.Action));
        FakePolkitCheck first = _fake.Checks[0];
        Assert.Equal(("sda", 1000u, false), (first.Details["device"], first.UserId, first.MayPrompt));
        Assert.Equal(PolkitResult.Authorized, await first.Outcome);
        Assert.Null(await _fake.Checks[1].Outcome);
        Assert.Contains("no open prompt", Assert.Throws<InvalidOperationException>(() => first.Answer(PolkitResult.Denied)).Message);
    }

    [Fact]
    public async Task ARestartClosesAPromptAsACrashDoes()
    {
        (Task check, FakePolkitCheck prompt) = await PromptAsync();

        await _fake.RestartAsync();

        DBusException error = await Assert.ThrowsAsync<DBusException>(check.Guarded);
        Assert.Equal(DBusErrors.NoReply, Assert.IsType<DBusException>(error.InnerException, exactMatch: false).ErrorName);
        Assert.Null(await prompt.Outcome.Guarded());
    }

    [Fact]
    public async Task APromptClosesWhenTheServiceThatAskedLeaves()
    {
        (Task check, FakePolkitCheck prompt) = await PromptAsync();
        Assert.True(prompt.MayPrompt);
        Assert.Throws<ArgumentOutOfRangeException>(() => prompt.Answer((PolkitResult)9));
        using MessageTap lost = Memory.Drop(message => message.Member == "CancelCheckAuthorization");

        await Bus.DisposeAsync();

        Assert.Null(await prompt.Outcome.Guarded());
        await Assert.ThrowsAsync<DBusException>(check.Guarded);
    }

    [Fact]
    public async Task ANewRuleIsAnnounced()
    {
        var polkit = new AuthorityProxy(Bus, "org.freedesktop.PolicyKit1", "/org/freedesktop/PolicyKit1/Authority");
        using MessageTap changes = Memory.Record(message => message.Member == nameof(polkit.Changed));

        _fake.Allow(Mount);

        Assert.Equal(polkit.Path, (await changes.NextAsync().Guarded()).Path);
    }

    [Fact]
    public async Task AWaitForAPromptEndsWithItsTokenOrTheFake()
    {
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => _fake.NextPromptAsync(new CancellationToken(canceled: true)));
        Task next = _fake.NextPromptAsync();

        await _fake.DisposeAsync();

        await Assert.ThrowsAsync<ObjectDisposedException>(next.Guarded);
    }

    private async Task<DBusCallContext> CallAsAsync(uint userId) =>
        new TestCaller { Connection = Bus, Sender = (await ConnectAsync(userId)).UniqueName }.Context;

    private async Task<(Task Check, FakePolkitCheck Prompt)> PromptAsync()
    {
        _fake.Challenge(Mount);
        DBusCallContext call = await CallAsAsync(1000) with { Flags = DBusMessageFlags.AllowInteractiveAuthorization };
        return (call.CheckPolkitAsync(Mount), await _fake.NextPromptAsync().Guarded());
    }
}
