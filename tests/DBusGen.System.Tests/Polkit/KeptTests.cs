namespace DBusGen.SystemTests.Polkit;

[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class KeptTests : MachineTest
{
    /// <summary>The tests run as a system service, so this one starts itself again inside a login.</summary>
    [Fact]
    public async Task OnePasswordCoversEveryDetailUntilItsSessionRevokesIt()
    {
        if (Environment.GetEnvironmentVariable("XDG_SESSION_ID") is not { } session)
        {
            Assert.Equal(DBusErrors.AccessDenied, await GetErrorAsync(new KeptAuthorizations(Bus).RevokeAllAsync()));
            Assert.Contains(
                "Total: 1, Errors: 0, Failed: 0",
                await ShellAsync($"runuser -l root -c '{Environment.ProcessPath} -noColor -class {GetType()} || true'")
            );
            return;
        }

        DBusCallContext call = await HoldACallAsync();
        Assert.True(await AskAsync(call with { Flags = default }, "back") is { Result: PolkitResult.NeedsAuthentication, IsKept: true });
        var kept = new KeptAuthorizations(Bus);
        foreach (Func<string, Task> revoke in new Func<string, Task>[] { id => kept.RevokeAsync(id), _ => kept.RevokeAllAsync() })
        {
            string keptId = await GivePasswordAsync(call, session);
            PolkitAnswer other = await AskAsync(call, "cellar");
            Assert.Equal((PolkitResult.Authorized, keptId), (other.Result, other.KeptId));

            await revoke(keptId);

            Assert.Equal(PolkitResult.NeedsAuthentication, (await AskAsync(call with { Flags = default }, "back")).Result);
        }
    }

    private static Task<PolkitAnswer> AskAsync(DBusCallContext call, string door) =>
        call.GetPolkitAnswerAsync("org.example.tests.kept", new Dictionary<string, string> { ["door"] = door }).Guarded();

    private static async Task<string> GivePasswordAsync(DBusCallContext call, string session)
    {
        await using DBusConnection desktop = await DBusConnection.ConnectAsync(BusAddress);
        var agent = new PasswordAgent(desktop);
        await agent.RegisterForSessionAsync(session);
        Task<PolkitAnswer> asking = AskAsync(call, "back");
        await agent.Events.NextAsync();
        await agent.AcceptAsync();
        return (await asking).KeptId!;
    }

    private async Task<DBusCallContext> HoldACallAsync()
    {
        var calls = new Inbox<DBusCallContext>();
        Bus.ExportHandler("/vault", (_, call) =>
        {
            calls.Add(call);
            return default;
        });
        await Bus.RequestNameAsync("org.example.Tests");
        await StartAs("outsider", "busctl --timeout=60 call org.example.Tests /vault org.example.Vault Open").Input.WriteLineAsync();
        return await calls.NextAsync();
    }
}
