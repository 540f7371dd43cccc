namespace DBusGen.Testing;

/// <summary>A running dbus-daemon, which ends on disposal or with this process.</summary>
internal sealed class DaemonProcess(Supervisor supervisor, string address) : IDisposable
{
    // The address has a descriptor of its own: activated services inherit standard output, and would block on a pipe that nobody reads.
    private const string Launch = """
        "$1" --nofork --print-address=3 --config-file="$2" 3>&1 </dev/null >>"$3" 2>&1 &
        daemon=$!
        """;

    private const string Stop = """
        kill -KILL "$daemon"
        wait "$daemon"
        """;

    public string Address => address;

    public static bool Exists(string program) =>
        program.Contains('/', StringComparison.Ordinal)
            ? File.Exists(program)
            : (Environment.GetEnvironmentVariable("PATH") ?? "")
                .Split(Path.PathSeparator)
                .Any(folder => File.Exists(Path.Join(folder, program)));

    public static async Task<DaemonProcess> StartAsync(
        BusFolder folder,
        string listenAddress,
        PrivateBusOptions options,
        CancellationToken cancellationToken
    )
    {
        await File.WriteAllTextAsync(folder.ConfigurationFile, BusConfiguration.Write(listenAddress, options), cancellationToken)
            .ConfigureAwait(false);

        // An activated service must find this bus or none. The daemon itself tells it the session and starter addresses.
        Dictionary<string, string?> environment = new()
        {
            ["DBUS_SESSION_BUS_ADDRESS"] = null,
            ["DBUS_SYSTEM_BUS_ADDRESS"] = folder.SocketAddress,
        };
        foreach ((string name, string value) in options.Environment ?? new Dictionary<string, string>())
        {
            environment[name] = value;
        }

        var supervisor = new Supervisor(Launch, Stop, [options.DaemonPath, folder.ConfigurationFile, folder.LogFile], environment);
        try
        {
            string? address = await supervisor.Output.ReadLineAsync(cancellationToken).ConfigureAwait(false);
            return new DaemonProcess(
                supervisor,
                address ?? throw new InvalidOperationException($"{options.DaemonPath} did not start: {folder.ReadLog().Trim()}")
            );
        }
        catch
        {
            supervisor.Dispose();
            throw;
        }
    }

    /// <summary>Kills the daemon and waits until it has gone.</summary>
    public void Dispose() => supervisor.Dispose();
}
