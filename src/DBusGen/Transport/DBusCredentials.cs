namespace DBusGen;

/// <summary>Who is at the other end of a connection, as vouched for by the kernel or the bus. What is unknown is null.</summary>
public sealed class DBusCredentials
{
    /// <summary>The Unix user id; null for an anonymous peer.</summary>
    public uint? UserId { get; init; }

    /// <summary>The process id when the connection was made. Ids are reused, so do not base access on it.</summary>
    public int? ProcessId { get; init; }

    /// <summary>The primary and supplementary group ids.</summary>
    public IReadOnlyList<uint>? GroupIds { get; init; }

    /// <summary>The SELinux, AppArmor or Smack label, where a bus reports one.</summary>
    public string? SecurityLabel { get; init; }
}
