using DBusGen.Systemd.Protocol;

namespace DBusGen.SystemTests.Systemd;

/// <summary>What goes over the wire, where the package would hide a difference between systemd and its fake.</summary>
[SuppressMessage("Usage", "xUnit1051", Justification = "Nothing cancels a run, so its token would never fire.")]
public sealed class TrafficTests : UnitTest
{
    private string _lastState = "inactive dead";

    private string Unit => $"{Name}.service";

    [Fact]
    public async Task SignalsAndRepliesComeInOneOrder()
    {
        await InstallAsync(UnitKind.Daemon);
        ManagerProxy manager = Systemd.Proxy;
        await manager.SubscribeAsync();
        Own(await Bus.SubscribeAsync(new DBusMatchRule { Type = DBusMessageType.Signal, Sender = manager.Destination }, _ => { }));
        Reading<string> heard = Read(OwnAsync(Bus.ReceiveAll()).Select(Describe).OfType<string>());
        List<string> steps = [];

        await RecordAsync(manager.StartUnitAsync(Unit, "replace"), "JobRemoved done");
        await RecordAsync(manager.StartUnitAsync(Unit, "replace"), "JobRemoved done");
        await RecordAsync(manager.ReloadUnitAsync(Unit, "replace"), "JobRemoved done");
        await RecordAsync(manager.RestartUnitAsync(Unit, "replace"), "JobRemoved done");
        await RecordAsync(manager.ReloadAsync(), "reply");
        await RecordAsync(manager.StopUnitAsync(Unit, "replace"), "UnitRemoved");
        await RecordAsync(manager.LoadUnitAsync(Unit), "UnitRemoved");

        AssertLines(
            """
            UnitNew, JobNew, reply, activating start, active running, JobRemoved done
            JobNew, reply, JobRemoved done
            JobNew, reply, reloading reload, active running, JobRemoved done
            JobNew, reply, deactivating stop-sigterm, inactive dead, activating start, active running, JobRemoved done
            Reloading True, UnitRemoved, UnitNew, Reloading False, reply
            JobNew, reply, deactivating stop-sigterm, inactive dead, JobRemoved done, UnitRemoved
            reply, UnitNew, UnitRemoved
            """,
            steps
        );

        async Task RecordAsync(Task call, string last)
        {
            await call.Guarded();
            List<string> step = [];
            while (!step.Contains(last))
            {
                step.Add(await heard.NextAsync());
            }

            steps.Add(string.Join(", ", step));
        }
    }

    [Fact]
    public async Task EachMistakeHasItsError()
    {
        await InstallAsync(UnitKind.Gated);
        ManagerProxy manager = Systemd.Proxy;
        await manager.SubscribeAsync();
        ObjectPath job = await manager.StartUnitAsync(Unit, "replace");
        await WaitForAsync(UnitActiveState.Activating);

        string[] errors =
        [
            $"a second start joins the first: {await manager.StartUnitAsync(Unit, "replace") == job}",
            $"subscribing twice: {await GetErrorAsync(manager.SubscribeAsync())}",
            $"a stop that may not replace: {await GetErrorAsync(manager.StopUnitAsync(Unit, "fail"))}",
            $"an unknown mode: {await GetErrorAsync(manager.StartUnitAsync(Unit, "gently"))}",
            $"an invalid name: {await GetErrorAsync(manager.StartUnitAsync("no spaces.service", "replace"))}",
            $"reloading a target: {await GetErrorAsync(manager.ReloadUnitAsync("basic.target", "replace"))}",
            $"restarting no unit: {await GetErrorAsync(manager.RestartUnitAsync("no-such.service", "replace"))}",
            $"getting no unit: {await GetErrorAsync(manager.GetUnitAsync("no-such.service"))}",
            $"resetting no unit: {await GetErrorAsync(manager.ResetFailedUnitAsync("no-such.service"))}",
            $"getting no job: {await GetErrorAsync(manager.GetJobAsync(uint.MaxValue))}",
            $"the state of no file: {await GetErrorAsync(manager.GetUnitFileStateAsync("no-such.service"))}",
            $"enabling no file: {await GetErrorAsync(manager.EnableUnitFilesAsync(["no-such.service"], false, false))}",
            $"disabling no file: {await GetErrorAsync(manager.DisableUnitFilesAsync(["no-such.service"], false))}",
            $"no command: {await GetErrorAsync(manager.StartTransientUnitAsync($"{Name}-empty.service", "replace", [], []))}",
        ];

        await Systemd.StopAsync(Name).Guarded();
        AssertLines(
            """
            a second start joins the first: True
            subscribing twice: org.freedesktop.systemd1.AlreadySubscribed
            a stop that may not replace: org.freedesktop.systemd1.TransactionIsDestructive
            an unknown mode: org.freedesktop.DBus.Error.InvalidArgs
            an invalid name: org.freedesktop.DBus.Error.InvalidArgs
            reloading a target: org.freedesktop.systemd1.JobTypeNotApplicable
            restarting no unit: org.freedesktop.systemd1.NoSuchUnit
            getting no unit: org.freedesktop.systemd1.NoSuchUnit
            resetting no unit: org.freedesktop.systemd1.NoSuchUnit
            getting no job: org.freedesktop.systemd1.NoSuchJob
            the state of no file: org.freedesktop.DBus.Error.FileNotFound
            enabling no file: org.freedesktop.systemd1.NoSuchUnit
            disabling no file: org.freedesktop.systemd1.NoSuchUnit
            no command: org.freedesktop.systemd1.BadUnitSetting
            """,
            errors
        );
    }

    /// <summary>Gives null for what is about another unit, and for a state that is only repeated.</summary>
    private string? Describe(DBusMessage message)
    {
        IReadOnlyList<Variant> body = message.ReadBody();
        return message.Member switch
        {
            null when message.Sender != "org.freedesktop.DBus" => "reply",
            "Reloading" => $"Reloading {body[0].GetBoolean()}",
            "UnitNew" or "UnitRemoved" when body[0].GetString() == Unit => message.Member,
            "JobNew" when body[2].GetString() == Unit => message.Member,
            "JobRemoved" when body[2].GetString() == Unit => $"JobRemoved {body[3].GetString()}",
            "PropertiesChanged" when message.Path == SystemdManager.GetUnitPath(Unit) => DescribeChange(
                body[1].GetDictionary<string, Variant>()
            ),
            _ => null,
        };
    }

    private string? DescribeChange(Dictionary<string, Variant> changed)
    {
        if (!changed.TryGetValue("ActiveState", out Variant active))
        {
            return null;
        }

        string before = _lastState;
        _lastState = $"{active.GetString()} {changed["SubState"].GetString()}";
        return _lastState == before ? null : _lastState;
    }
}
