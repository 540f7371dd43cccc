namespace DBusGen.SystemTests.Polkit;

/// <summary>Drives the fake, as its namesake in DBusGen.System.Tests does the real polkit.</summary>
public abstract class PolkitTest : MemoryTest
{
    private static readonly Dictionary<string, uint> Users = new()
    {
        ["root"] = 0,
        ["outsider"] = 1000,
        ["insider"] = 1001,
    };

    private FakePolkit _fake = null!;

    public override async Task InitializeAsync()
    {
        _fake = OwnAsync(await FakePolkit.StartAsync(Memory.Address, FakeOptions));
        _fake.Deny("org.example.tests.never");
        _fake.Allow("org.example.tests.never", Users["insider"]);
        _fake.Challenge("org.example.tests.password");
        _fake.Allow("org.example.tests.password", Users["insider"]);
        _fake.Script = check => check.Details.GetValueOrDefault("door") == "front" ? PolkitResult.Authorized : null;
        await base.InitializeAsync();
    }

    protected Task KillPolkitAsync() => _fake.StopAsync();

    protected Task RevivePolkitAsync() => _fake.RestartAsync();

    /// <summary>Gives the result as text, or "Error", the error's name and its message.</summary>
    protected async Task<string> CallAsync(string user, string interfaceName, string method, string? argument) =>
        await SendAsync(await ConnectAsync(Users[user]), CreateCall(interfaceName, method, argument), DBusMessageFlags.None).Guarded();

    protected async Task<string> CallWithoutAgentAsync(string method, string door)
    {
        PromptedCall call = await CallUntilPromptedAsync(method, door);
        await call.AnswerAsync(PolkitResult.NeedsAuthentication);
        return await call.FinishAsync();
    }

    private protected async Task<PromptedCall> CallUntilPromptedAsync(string method, string door)
    {
        DBusConnection caller = await ConnectAsync(Users["outsider"]);
        Task<string> output = SendAsync(
            caller,
            CreateCall("org.example.Vault", method, door),
            DBusMessageFlags.AllowInteractiveAuthorization
        );
        return new PromptedCall(caller, output, await _fake.NextPromptAsync().Guarded());
    }

    private static DBusMessage CreateCall(string interfaceName, string method, string? argument) =>
        DBusMessage.CreateCall("org.example.Tests", "/vault", interfaceName, method, argument is null ? [] : [argument]);

    private static async Task<string> SendAsync(DBusConnection caller, DBusMessage call, DBusMessageFlags flags)
    {
        try
        {
            using DBusMessage reply = await caller.CallAsync(call with { Flags = flags });
            return $"{reply.ReadBody()[0]}";
        }
        catch (DBusException error)
        {
            return $"Error {error.ErrorName}: {error.Message}";
        }
    }
}
