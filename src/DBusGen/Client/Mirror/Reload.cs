namespace DBusGen;

/// <summary>A follower's need to be loaded, through all the attempts that it takes.</summary>
internal sealed class Reload
{
    public Reload(Follower follower)
    {
        Follower = follower;
        Place = new(this);
    }

    public Follower Follower { get; }

    /// <summary>Its place in a queue, while it waits to be sent.</summary>
    public LinkedListNode<Reload> Place { get; }

    /// <summary>Its place among the loads that may be sent as a probe.</summary>
    public LinkedListNode<Reload>? ProbePlace { get; set; }

    /// <summary>What cancels its pending attempt. It has no timer, so it needs no disposal.</summary>
    public CancellationTokenSource? Attempt { get; set; }

    /// <summary>From when its pending attempt may be taken for lost.</summary>
    public long LostAt { get; set; }

    /// <summary>How many attempts in a row were taken for lost.</summary>
    public int Losses { get; set; }

    public int Failures { get; set; }

    public long FailedAt { get; set; }

    public bool IsHurried { get; set; }

    public bool WasDenied { get; set; }

    /// <summary>Even a hurried load has the first wait, or a busy service would be asked without pause.</summary>
    public long RetryAt => FailedAt + (long)Backoff.After(IsHurried ? 1 : Failures).TotalMilliseconds;

    /// <summary>Cancels the pending attempt, whose outcome then no longer counts.</summary>
    public void ReplaceAttempt(CancellationTokenSource? next)
    {
        CancellationTokenSource? former = Attempt;
        Attempt = next;
        former?.Cancel();
    }
}
