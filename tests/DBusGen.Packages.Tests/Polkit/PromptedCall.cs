namespace DBusGen.SystemTests.Polkit;

/// <summary>A call that waits for its prompt.</summary>
internal sealed class PromptedCall(DBusConnection caller, Task<string> output, FakePolkitCheck check)
{
    public string Door => check.Details["door"];

    public Task AnswerAsync(PolkitResult answer) => Task.Run(() => check.Answer(answer));

    public void Leave() => caller.Dispose();

    public async Task WaitUntilClosedAsync() => Assert.Null(await check.Outcome.Guarded());

    public Task<string> FinishAsync() => output.Guarded();
}
