namespace DBusGen.EndToEnd.Tests.Support;

/// <summary>The daemon sample's files, installed for a private bus that is as strict as a system bus.</summary>
internal sealed class Deployment : IDisposable
{
    public const string Name = "org.example.Counter1";

    private const string InstalledProgram = "/usr/local/lib/counterd/counterd";

    private readonly TempFolder _folder = new();

    /// <param name="command">Stands in for the installed program.</param>
    /// <param name="user">Stands in for the daemon's account.</param>
    public Deployment(string command, string user)
    {
        foreach (string file in Directory.GetFiles(Path.Join(Sample.Folder("HostedDaemon"), "deploy")))
        {
            string text = File.ReadAllText(file).Replace(InstalledProgram, command).Replace("\"counterd\"", $"\"{user}\"");
            File.WriteAllText(_folder[Path.GetFileName(file)], text);
        }

        Bus = PrivateBus.Start(
            new()
            {
                ServiceDirectory = _folder.Path,
                ExtraConfiguration = $"""
                <policy context="default">
                  <deny own="*"/>
                  <deny send_type="method_call"/>
                  <allow send_destination="org.freedesktop.DBus"/>
                </policy>
                <include>{_folder[$"{Name}.conf"]}</include>
                """,
            }
        );
    }

    public PrivateBus Bus { get; }

    public string UnitFile => _folder["counterd.service"];

    public Task<string> BusctlAsync(string verb, string member) =>
        ChildProgram.RunAsync(
            null,
            "busctl",
            $"--address={Bus.Address}",
            "--timeout=60",
            verb,
            Name,
            "/org/example/Counter1",
            Name,
            member
        );

    public void Dispose()
    {
        Bus.Dispose();
        _folder.Dispose();
    }
}
