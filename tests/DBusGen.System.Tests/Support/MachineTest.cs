namespace DBusGen.SystemTests.Support;

/// <summary>A test with a connection to the throwaway machine's system bus.</summary>
public abstract class MachineTest : SuiteTest, IAsyncLifetime
{
    protected const string BusAddress = "unix:path=/run/dbus/system_bus_socket";

    protected static bool IsDebian12 { get; } = File.ReadAllText("/etc/debian_version").StartsWith("12.", StringComparison.Ordinal);

    public virtual async ValueTask InitializeAsync()
    {
        Assert.True(
            File.ReadAllText("/proc/cmdline").Contains("dbusgen.throwaway", StringComparison.Ordinal),
            "These tests change the machine. Run them with scripts/test-system."
        );
        Environment.CurrentDirectory = "/payload";
        Bus = await ConnectAsync();
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await CleanUpAsync();
    }

    /// <summary>Runs a shell command that must succeed, and gives its output.</summary>
    protected static async Task<string> ShellAsync(string command) =>
        (await ChildProgram.RunAsync(BusAddress, "/bin/bash", "-ec", command)).Trim();

    /// <summary>
    /// Starts a command as another user. It waits for a line of input first, so that its process id is known before it acts.
    /// </summary>
    protected ChildProgram StartAs(string user, string command) =>
        Own(
            ChildProgram.Start(
                BusAddress,
                "setpriv",
                [$"--reuid={user}", $"--regid={user}", "--init-groups", "/bin/sh", "-c", $"read go; exec {command} 2>&1"]
            )
        );

    /// <summary>Gives a command's output and errors, whether or not it succeeds.</summary>
    protected async Task<string> RunAsAsync(string user, string command) => (await StartAs(user, command).FinishAsync()).Output.Trim();

    protected async Task<DBusConnection> ConnectAsync(string address = BusAddress) =>
        OwnConnection(await DBusConnection.ConnectAsync(address));
}
