namespace DBusGen.Tool.Monitoring;

/// <summary>A capture in the classic pcap format. It is whole after each message, however the monitor ends.</summary>
internal sealed class PcapFile(BinaryWriter file) : IDisposable
{
    private const uint MicrosecondsMagic = 0xA1B2C3D4;
    private const ushort MajorVersion = 2;
    private const ushort MinorVersion = 4;
    private const uint MaxMessageBytes = 128 * 1024 * 1024;
    private const uint DBusLinkType = 231;
    private const int MicrosecondsPerSecond = 1_000_000;

    public static PcapFile Create(string path, bool force)
    {
        if (force)
        {
            // This replaces a link, and not what it points to.
            File.Delete(path);
        }
        else if (Path.Exists(path))
        {
            throw new ToolException($"{path} exists. Add --force to overwrite.");
        }

        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.Read,
        };
        if (!OperatingSystem.IsWindows())
        {
            // A bus carries passwords.
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        var file = new BinaryWriter(new FileStream(path, options));
        file.Write(MicrosecondsMagic);
        file.Write(MajorVersion);
        file.Write(MinorVersion);

        // The time zone and the clock's accuracy, which readers ignore.
        file.Write(0L);
        file.Write(MaxMessageBytes);
        file.Write(DBusLinkType);
        file.Flush();
        return new PcapFile(file);
    }

    public void Write(SeenMessage seen)
    {
        byte[] bytes = seen.Message.Serialize(seen.Message.Serial);
        (long seconds, long microseconds) = Math.DivRem(seen.UnixMicroseconds, MicrosecondsPerSecond);
        file.Write((uint)seconds);
        file.Write((uint)microseconds);

        // The saved length, and the length on the wire.
        file.Write(bytes.Length);
        file.Write(bytes.Length);
        file.Write(bytes);
        file.Flush();
    }

    public void Dispose() => file.Dispose();
}
