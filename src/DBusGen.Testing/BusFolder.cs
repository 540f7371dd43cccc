namespace DBusGen.Testing;

/// <summary>The private folder of one bus. It outlasts restarts of the daemon, but never this process.</summary>
internal sealed class BusFolder : IDisposable
{
    private readonly string _path = Directory.CreateTempSubdirectory("dbusgen-bus-").FullName;
    private readonly Supervisor _remover;

    public BusFolder() => _remover = new Supervisor("", """rm -rf "$1" """, [_path]);

    public string ConfigurationFile => Path.Join(_path, "bus.conf");

    public string LogFile => Path.Join(_path, "log");

    public string SocketAddress => new DBusAddress("unix", [new("path", Path.Join(_path, "bus"))]).ToString();

    public string ReadLog() => File.Exists(LogFile) ? File.ReadAllText(LogFile) : "";

    public void Dispose() => _remover.Dispose();
}
