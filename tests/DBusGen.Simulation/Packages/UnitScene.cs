using System.Globalization;
using DBusGen.Fakes;
using DBusGen.Systemd;

namespace DBusGen.Simulation;

internal sealed class UnitScene : FakeScene<FakeSystemd>
{
    private readonly FakeUnit _unit;

    public UnitScene(World world, DBusConnection client)
        : base(world, "org.freedesktop.systemd1", FakeSystemd.StartAsync)
    {
        _unit = Fake.AddUnit("pump.service");
        var systemd = new SystemdManager(client);
        Watches.Add(
            new("watch of a unit", token => systemd.WatchAsync(_unit.Name, token).Select(ReadVersion), () => IsStopped ? 0 : Version)
        );
        Watches.Add(
            new(
                "watch of units",
                token => systemd.WatchUnitsAsync("pump*", token).Select(all => all.Sum(ReadVersion)),
                () => IsStopped ? 0 : Version
            )
        );
    }

    /// <summary>systemd forgets a stopped unit, and announces its next start in another way.</summary>
    private bool IsStopped => Version % 3 == 0;

    protected override void ShowVersion() =>
        _unit.SetState(IsStopped ? UnitActiveState.Inactive : UnitActiveState.Active, subState: IsStopped ? null : $"{Version}");

    private static int ReadVersion(UnitStatus status) =>
        status.ActiveState == UnitActiveState.Inactive ? 0 : int.Parse(status.SubState, CultureInfo.InvariantCulture);
}
