namespace DBusGen.Interop.Tests.Mirrors;

public enum Library
{
    Jeepney,
    Libdbus,
    GDBus,
}

/// <summary>Another library's side of the scenario.</summary>
/// <param name="Library">Which one.</param>
/// <param name="BigEndian">Whether it sends big-endian messages, which libdbus cannot be told to.</param>
/// <param name="Mechanism">The only one that GDBus may authenticate with.</param>
internal sealed record ForeignPeer(Library Library, bool BigEndian = false, string? Mechanism = null)
{
    /// <summary>How many descriptors to pass in a message: the kernel's limit, or the one that dbus-python cannot raise.</summary>
    public int Files { get; init; } = Library == Library.Libdbus ? 16 : 253;

    /// <summary>Starts the script. Its first line is the address that it listens on, or says that it has connected.</summary>
    /// <param name="role">"serve" or "call".</param>
    /// <param name="link">"bus", "connect" or "listen".</param>
    /// <param name="address">Where.</param>
    public ChildProgram Start(string role, string link, string address)
    {
        string[] arguments =
        [
            role,
            link,
            address,
            $"--files={Files}",
            .. Option("--big-endian", BigEndian),
            .. Option($"--mechanism={Mechanism}", Mechanism is not null),
        ];
        return ChildProgram.Start(null, Python.Program, Python.Script($"{Library.ToString().ToLowerInvariant()}_peer.py", arguments));

        static string[] Option(string text, bool wanted) => wanted ? [text] : [];
    }

    /// <summary>Waits for a caller to finish its checks of our service.</summary>
    public async Task AssertPassedAsync(ChildProgram caller)
    {
        (int exitCode, string output) = await caller.FinishAsync();
        Assert.True(exitCode == 0, caller.Errors);
        Assert.EndsWith($"passed with {Files} files\n", output);
    }
}
