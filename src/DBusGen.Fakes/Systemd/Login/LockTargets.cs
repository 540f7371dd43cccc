using DBusGen.Systemd;

namespace DBusGen.Fakes.LogindWire;

/// <summary>logind's words for what a lock holds off.</summary>
internal static class LockTargets
{
    // logind lists them in this order, whichever they were given in.
    private static readonly (string Word, InhibitorTargets Target)[] Known =
    [
        ("shutdown", InhibitorTargets.Shutdown),
        ("sleep", InhibitorTargets.Sleep),
        ("idle", InhibitorTargets.Idle),
        ("handle-power-key", InhibitorTargets.PowerKey),
        ("handle-suspend-key", InhibitorTargets.SuspendKey),
        ("handle-hibernate-key", InhibitorTargets.HibernateKey),
        ("handle-lid-switch", InhibitorTargets.LidSwitch),
        ("handle-reboot-key", InhibitorTargets.RebootKey),
    ];

    public static (string[] Words, InhibitorTargets Targets) Parse(string what)
    {
        HashSet<string> given = [.. what.Split(':')];
        (string Word, InhibitorTargets Target)[] found = Array.FindAll(Known, known => given.Contains(known.Word));
        if (found.Length < given.Count)
        {
            throw new DBusException(DBusErrors.InvalidArgs, $"Invalid what specification {what}");
        }

        return (Array.ConvertAll(found, known => known.Word), found.Aggregate(InhibitorTargets.None, (all, known) => all | known.Target));
    }
}
