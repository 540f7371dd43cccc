using DBusGen.Systemd;

namespace DBusGen.Fakes.SystemdWire;

/// <summary>Reads a transient unit's properties back into the package's classes.</summary>
internal sealed class TransientSettings
{
    private const double MicrosecondsPerSecond = 1_000_000;

    private readonly string _name;
    private readonly Dictionary<string, Variant> _unread = [];

    public TransientSettings(string name, IEnumerable<(string Name, Variant Value)> properties)
    {
        _name = name;
        foreach ((string key, Variant value) in properties)
        {
            _unread[key] = value;
        }
    }

    public TransientUnit Read()
    {
        TransientUnit unit = UnitNames.FindType(_name) switch
        {
            "service" => ReadService(),
            "scope" => ReadScope(),
            _ => throw new DBusException(DBusErrors.NotSupported, $"The fake creates only services and scopes, and {_name} is neither."),
        };
        foreach ((string key, Variant value) in _unread)
        {
            unit.OtherProperties[key] = value;
        }

        return unit;
    }

    public TimerSchedule ReadSchedule()
    {
        var spans = Take("TimersMonotonic", "a(st)")?.Get<(string Kind, ulong Microseconds)[]>() ?? [];
        return new TimerSchedule
        {
            Calendar = Take("TimersCalendar", "a(ss)")?.Get<(string Kind, string Times)[]>() is [var first, ..] ? first.Times : null,
            Delay = Find("OnActiveSec"),
            Interval = Find("OnUnitInactiveSec"),
            Accuracy = TakeTime("AccuracyUSec"),
        };

        TimeSpan? Find(string kind) =>
            Array.FindAll(spans, span => span.Kind == kind) is [var span, ..] ? TimeSpan.FromMicroseconds((double)span.Microseconds) : null;
    }

    private (string Program, IEnumerable<string> Arguments) TakeCommand()
    {
        if (Take("ExecStartEx", "a(sasas)")?.Get<(string Path, string[] Command, string[] Flags)[]>() is [var flagged, ..])
        {
            return (flagged.Path, flagged.Flags.Contains("no-env-expand") ? flagged.Command.Skip(1) : Expand(flagged.Command));
        }

        return Take("ExecStart", "a(sasb)")?.Get<(string Path, string[] Command, bool IgnoresFailure)[]>() is [var plain, ..]
            ? (plain.Path, Expand(plain.Command))
            : throw BadSetting();

        // systemd reads two dollar signs as one.
        static IEnumerable<string> Expand(string[] words) =>
            words.Skip(1).Select(word => word.Replace("$$", "$", StringComparison.Ordinal));
    }

    private TransientService ReadService()
    {
        (string program, IEnumerable<string> arguments) = TakeCommand();
        ServiceType type = TakeChoice(
            "Type",
            ("simple", ServiceType.Simple),
            ("exec", ServiceType.Exec),
            ("oneshot", ServiceType.OneShot),
            ("notify", ServiceType.Notify),
            ("forking", ServiceType.Forking)
        );
        var service = new TransientService(program, arguments)
        {
            Name = _name,
            Description = TakeText("Description"),
            Slice = TakeText("Slice"),
            MemoryMax = TakeNumber("MemoryMax"),
            TasksMax = TakeNumber("TasksMax"),
            CpuQuota = TakeNumber("CPUQuotaPerSecUSec") / MicrosecondsPerSecond,
            RuntimeMax = TakeTime(type == ServiceType.OneShot ? "TimeoutStartUSec" : "RuntimeMaxUSec"),
            RemoveWhenFailed = TakeText("CollectMode") == "inactive-or-failed",
            Type = type,
            Restart = TakeChoice(
                "Restart",
                ("no", ServiceRestart.Never),
                ("on-failure", ServiceRestart.OnFailure),
                ("always", ServiceRestart.Always)
            ),
            User = TakeText("User"),
            Group = TakeText("Group"),
            WorkingDirectory = TakeText("WorkingDirectory"),
            DynamicUser = TakeFlag("DynamicUser"),
            RemainAfterExit = TakeFlag("RemainAfterExit"),
        };
        foreach (string variable in Take("Environment", "as")?.GetArray<string>() ?? [])
        {
            if (variable.Split('=', 2) is not [var key, var value])
            {
                throw new DBusException(DBusErrors.InvalidArgs, "Invalid environment block.");
            }

            service.Environment[key] = value;
        }

        return service;
    }

    private TransientScope ReadScope()
    {
        int[] processIds = Array.ConvertAll(Take("PIDs", "au")?.GetArray<uint>() ?? [], id => (int)id);
        if (processIds.Length == 0 || processIds.Any(id => id <= 0))
        {
            throw BadSetting();
        }

        return new TransientScope(processIds)
        {
            Name = _name,
            Description = TakeText("Description"),
            Slice = TakeText("Slice"),
            MemoryMax = TakeNumber("MemoryMax"),
            TasksMax = TakeNumber("TasksMax"),
            CpuQuota = TakeNumber("CPUQuotaPerSecUSec") / MicrosecondsPerSecond,
            RuntimeMax = TakeTime("RuntimeMaxUSec"),
            RemoveWhenFailed = TakeText("CollectMode") == "inactive-or-failed",
        };
    }

    private DBusException BadSetting() => SystemdErrors.Create("BadUnitSetting", $"Unit {_name} has a bad unit file setting.");

    private Variant? Take(string key, string signature)
    {
        if (!_unread.Remove(key, out Variant value))
        {
            return null;
        }

        if (value.Signature.ToString() != signature)
        {
            throw new DBusException(DBusErrors.InvalidArgs, $"The property {key} must have the type '{signature}'.");
        }

        return value;
    }

    private string? TakeText(string key) => Take(key, "s")?.GetString();

    private ulong? TakeNumber(string key) => Take(key, "t")?.GetUInt64();

    private bool TakeFlag(string key) => Take(key, "b")?.GetBoolean() ?? false;

    /// <summary>The largest number stands for no limit.</summary>
    private TimeSpan? TakeTime(string key) =>
        TakeNumber(key) is { } microseconds && microseconds < TimeSpan.MaxValue.TotalMicroseconds
            ? TimeSpan.FromMicroseconds((double)microseconds)
            : null;

    /// <summary>The first choice is systemd's default. It also stands in for a word that has no choice, which then stays unread.</summary>
    private T TakeChoice<T>(string key, params (string Word, T Value)[] choices)
    {
        if (TakeText(key) is not { } word)
        {
            return choices[0].Value;
        }

        int index = Array.FindIndex(choices, choice => choice.Word == word);
        if (index < 0)
        {
            _unread[key] = word;
            return choices[0].Value;
        }

        return choices[index].Value;
    }
}
