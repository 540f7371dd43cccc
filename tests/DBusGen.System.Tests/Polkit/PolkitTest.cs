using System.Globalization;

namespace DBusGen.SystemTests.Polkit;

/// <summary>Drives the real polkit, as its namesake in DBusGen.Packages.Tests does the fake. Callers are other users' processes.</summary>
public abstract class PolkitTest : MachineTest
{
    private const string Send = "dbus-send --system --print-reply=literal --dest=org.example.Tests /vault";
    private const string CallWithPrompt = "busctl --timeout=60 call org.example.Tests /vault org.example.Vault";

    protected static Task KillPolkitAsync() => ShellAsync("systemctl mask --runtime polkit; systemctl kill --signal=KILL polkit");

    protected static Task RevivePolkitAsync() => ShellAsync("systemctl unmask --runtime polkit");

    /// <summary>Gives the result as text, or "Error", the error's name and its message.</summary>
    protected Task<string> CallAsync(string user, string interfaceName, string method, string? argument) =>
        RunAsAsync(user, $"{Send} {interfaceName}.{method} {(argument is null ? "" : $"string:{argument}")}");

    protected Task<string> CallWithoutAgentAsync(string method, string door) =>
        RunAsAsync("outsider", $"{CallWithPrompt} {method} s {door}");

    private protected async Task<PromptedCall> CallUntilPromptedAsync(string method, string door)
    {
        ChildProgram caller = StartAs("outsider", $"{CallWithPrompt} {method} s {door}");
        var agent = new PasswordAgent(await ConnectAsync());
        await agent.RegisterForAsync(caller.Id, int.Parse(await ShellAsync("id -u outsider"), CultureInfo.InvariantCulture));
        await caller.Input.WriteLineAsync();
        return new PromptedCall(caller, agent, await agent.Events.NextAsync());
    }
}
