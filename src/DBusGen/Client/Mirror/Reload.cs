namespace DBusGen;

/// <summary>A follower's need to be loaded, through all the attempts that it takes.</summary>
internal sealed class Reload(Follower follower)
{
    public Follower Follower { get; } = follower;

    public int Failures { get; set; }

    public long FailedAt { get; set; }

    public bool IsHurried { get; set; }

    public bool WasDenied { get; set; }

    /// <summary>Even a hurried load has the first wait, or a busy service would be asked without pause.</summary>
    public long DueAt => FailedAt + (long)Backoff.After(IsHurried ? 1 : Failures).TotalMilliseconds;
}
