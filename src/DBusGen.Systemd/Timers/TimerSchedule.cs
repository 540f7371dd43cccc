namespace DBusGen.Systemd;

/// <summary>When a timer runs its service. It does so at each of the times that are set.</summary>
public sealed record TimerSchedule
{
    /// <summary>Times by the calendar, as in systemd.time(7): <c>daily</c>, or <c>Mon..Fri 03:00</c>.</summary>
    public string? Calendar { get; init; }

    /// <summary>The time until one run.</summary>
    public TimeSpan? Delay { get; init; }

    /// <summary>The time from the end of each run to the next. With nothing else set, it is also the time until the first.</summary>
    public TimeSpan? Interval { get; init; }

    /// <summary>How late a run may be, so that the machine wakes less often. It must be above zero; null leaves systemd's minute.</summary>
    public TimeSpan? Accuracy { get; init; }

    /// <param name="service">What it runs.</param>
    /// <param name="managerAge">The microseconds since the manager started, if that is known.</param>
    internal (string, Variant)[] ListProperties(TransientUnit service, ulong? managerAge)
    {
        if (Calendar is null && Delay is null && Interval is null)
        {
            throw new ArgumentException("A schedule needs a Calendar, a Delay or an Interval.");
        }

        // Without this, a timer that has run out would keep its name taken.
        var properties = new UnitProperties { ["RemainAfterElapse"] = false };
        properties.Add("Description", service.Description);
        properties.Add("AccuracyUSec", UnitProperties.ToMicroseconds(Accuracy?.TotalSeconds, nameof(Accuracy)));
        if (Calendar is not null)
        {
            properties["TimersCalendar"] = Variant.Create<(string Kind, string Times)[]>([("OnCalendar", Calendar)]);
        }

        ulong? interval = UnitProperties.ToMicroseconds(Interval?.TotalSeconds, nameof(Interval));
        ulong? delay = UnitProperties.ToMicroseconds(Delay?.TotalSeconds, nameof(Delay)) ?? (Calendar is null ? interval : null);
        List<(string, ulong)> spans = [];
        if (delay is not null)
        {
            // systemd counts OnActiveSec anew at each reload of the unit files, also after the timer has fired.
            spans.Add(managerAge is { } age ? ("OnStartupSec", age + delay.Value) : ("OnActiveSec", delay.Value));
        }

        if (interval is not null)
        {
            spans.Add(("OnUnitInactiveSec", interval.Value));
        }

        // An empty list would clear the calendar too.
        if (spans.Count > 0)
        {
            properties["TimersMonotonic"] = Variant.Create<(string Kind, ulong Microseconds)[]>([.. spans]);
        }

        return properties.ToArray();
    }
}
