using DBusGen.SystemTests.Support;

namespace DBusGen.Packages.Tests.Polkit;

public sealed class KeptTests : MemoryTest
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task OnePasswordCoversEveryDetailUntilItIsRevoked(bool revokesAll)
    {
        FakePolkit polkit = OwnAsync(await FakePolkit.StartAsync(Memory.Address));
        FakeLogind logind = OwnAsync(await FakeLogind.StartAsync(Memory.Address));
        polkit.ChallengeOnce("org.example.format");
        DBusConnection user = await ConnectAsync(1000);
        var calls = new Inbox<DBusCallContext>();
        Bus.ExportHandler("/disks", (call, context) =>
        {
            calls.Add(context);
            return new(call.CreateReturn());
        });
        await user.CallAsync(DBusMessage.CreateCall(Bus.UniqueName, "/disks", "org.example.Disks", "Format"));
        DBusCallContext silent = await calls.NextAsync();
        Assert.True(await AskAsync(silent, "sda") is { Result: PolkitResult.NeedsAuthentication, IsKept: true, KeptId: null });

        Task<PolkitAnswer> first = AskAsync(silent with { Flags = DBusMessageFlags.AllowInteractiveAuthorization }, "sda");
        (await polkit.NextPromptAsync().Guarded()).Answer(PolkitResult.Authorized);
        string keptId = (await first).KeptId!;
        PolkitAnswer second = await AskAsync(silent, "sdb");

        Assert.Equal((PolkitResult.Authorized, keptId), (second.Result, second.KeptId));
        Assert.DoesNotContain("device", second.Details.Keys);
        await Assert.ThrowsAsync<DBusException>(() => new KeptAuthorizations(Bus).RevokeAsync(keptId));
        Assert.Equal(DBusErrors.AccessDenied, await GetErrorAsync(new KeptAuthorizations(user).RevokeAllAsync()));

        logind.AddSession(new() { Id = "1", UserName = "ada" });
        await (revokesAll ? new KeptAuthorizations(user).RevokeAllAsync() : new KeptAuthorizations(user).RevokeAsync(keptId));
        Assert.Equal(PolkitResult.NeedsAuthentication, (await AskAsync(silent, "sda")).Result);
    }

    private static Task<PolkitAnswer> AskAsync(DBusCallContext call, string device) =>
        call.GetPolkitAnswerAsync("org.example.format", new Dictionary<string, string> { ["device"] = device }).Guarded();
}
