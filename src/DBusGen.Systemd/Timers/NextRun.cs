namespace DBusGen.Systemd;

/// <summary>A timer has a next time by the calendar and one by the time since boot, and the earlier counts.</summary>
internal static class NextRun
{
    public static async Task<DateTimeOffset?> FindAsync(SystemdManager systemd, string timer, CancellationToken cancellationToken)
    {
        if (!timer.EndsWith(".timer", StringComparison.Ordinal))
        {
            throw new ArgumentException($"'{timer}' is no timer.", nameof(timer));
        }

        UnitStatus status = await systemd.GetStatusAsync(timer, cancellationToken).ConfigureAwait(false);
        if (status.LoadState == UnitLoadState.NotFound)
        {
            throw new NoSuchUnitException($"Unit {timer} not found.");
        }

        // systemd keeps the times of a timer that has been stopped, or has just run out.
        if (status.SubState != "waiting")
        {
            return null;
        }

        DBusConnection bus = systemd.Proxy.Connection;
        var unit = new TimerUnitProxy(bus, SystemdManager.BusName, SystemdManager.GetUnitPath(timer));
        var next = await unit.Properties.GetAllAsync(cancellationToken).ConfigureAwait(false);

        // On Linux, the framework's timestamps are the time since boot.
        DateTimeOffset boot = bus.TimeProvider.GetUtcNow() - bus.TimeProvider.GetElapsedTime(0);
        DateTimeOffset?[] times = [Add(DateTimeOffset.UnixEpoch, next.NextElapseUSecRealtime), Add(boot, next.NextElapseUSecMonotonic)];
        return times.Min();
    }

    /// <summary>Zero and the largest number both mean never.</summary>
    private static DateTimeOffset? Add(DateTimeOffset origin, ulong? microseconds) =>
        microseconds is > 0 and { } time && time < (DateTimeOffset.MaxValue - origin).TotalMicroseconds
            ? origin.AddTicks((long)time * TimeSpan.TicksPerMicrosecond)
            : null;
}
