using System.Globalization;
using System.Text.RegularExpressions;

namespace DBusGen.SystemTests.Systemd;

/// <summary>Drives the real logind, as its namesake in DBusGen.Packages.Tests does the fake.</summary>
public abstract class LoginTest : MachineTest
{
    // The machine's units for sleeping and halting add a line here, and do nothing else.
    private const string Transitions = "/run/transitions";

    private ChildProgram? _shell;

    protected LoginManager Login => new(Bus);

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await File.WriteAllTextAsync(Transitions, "");
    }

    protected static Task LogAsync(string line) => File.AppendAllTextAsync(Transitions, line + "\n");

    protected static Task<string> ReadLogAsync() => File.ReadAllTextAsync(Transitions);

    protected static async Task<bool> IsHeldAsync(string who, string mode) =>
        Regex.IsMatch(await ShellAsync("systemd-inhibit --list"), $"{who} .* {mode}");

    /// <summary>Here time passes by itself.</summary>
    protected static void LetTimePass(TimeSpan time) => _ = time;

    protected static Task BeginShutdownAsync() =>
        ShellAsync("busctl call org.freedesktop.login1 /org/freedesktop/login1 org.freedesktop.login1.Manager Halt b false");

    protected static Task RestartLogindAsync() => ShellAsync("systemctl restart systemd-logind");

    protected static Task LockScreenAsync(LoginSession session) =>
        ShellAsync($"busctl call org.freedesktop.login1 {session.Path} org.freedesktop.login1.Session SetLockedHint b true");

    protected Task BeginSleepAsync() => Login.Proxy.SuspendAsync(mayPrompt: false);

    protected async Task<(string Id, uint UserId)> LogInAsync(string user)
    {
        // With no terminal, systemd 257 would take it for a session in the background.
        _shell = Own(
            ChildProgram.Start(BusAddress, "env", ["XDG_SESSION_CLASS=user", "runuser", "-l", user, "-c", "echo $XDG_SESSION_ID; exec cat"])
        );
        return (await _shell.ReadLineAsync(), uint.Parse(await ShellAsync($"id -u {user}"), CultureInfo.InvariantCulture));
    }

    protected Task LogOutAsync() => _shell!.FinishAsync();
}
