namespace DBusGen.SystemTests.Polkit;

/// <summary>A call that waits for its prompt.</summary>
internal sealed class PromptedCall(ChildProgram caller, PasswordAgent agent, string message)
{
    /// <summary>The detail that polkit has put into the prompt's message.</summary>
    public string Door => message["Open ".Length..];

    public Task AnswerAsync(PolkitResult answer) =>
        answer switch
        {
            PolkitResult.Authorized => agent.AcceptAsync(),
            PolkitResult.Denied => Task.Run(agent.Reject),
            _ => Task.Run(agent.Dismiss),
        };

    public void Leave() => caller.Dispose();

    public async Task WaitUntilClosedAsync() => Assert.Equal("closed", await agent.Events.NextAsync());

    public async Task<string> FinishAsync() => (await caller.FinishAsync()).Output;
}
