using System.Globalization;

namespace HostedDaemon;

/// <summary>Keeps the count while the daemon is not running. Without a folder, as outside systemd, nothing is kept.</summary>
internal sealed class CounterFile(string? folder)
{
    private readonly string? _path = folder is null ? null : Path.Join(folder, "count");

    public ulong Load() => File.Exists(_path) ? ulong.Parse(File.ReadAllText(_path), CultureInfo.InvariantCulture) : 0;

    public void Save(ulong value)
    {
        if (_path is not null)
        {
            // Renaming replaces the file in one step, so a crash never leaves half of one.
            File.WriteAllText(_path + ".new", value.ToString(CultureInfo.InvariantCulture));
            File.Move(_path + ".new", _path, overwrite: true);
        }
    }
}
