namespace DBusGen.Systemd;

internal static class InhibitorTargetNames
{
    private static readonly (InhibitorTargets Target, string Name)[] Names =
    [
        (InhibitorTargets.Shutdown, "shutdown"),
        (InhibitorTargets.Sleep, "sleep"),
        (InhibitorTargets.Idle, "idle"),
        (InhibitorTargets.PowerKey, "handle-power-key"),
        (InhibitorTargets.SuspendKey, "handle-suspend-key"),
        (InhibitorTargets.HibernateKey, "handle-hibernate-key"),
        (InhibitorTargets.LidSwitch, "handle-lid-switch"),
        (InhibitorTargets.RebootKey, "handle-reboot-key"),
    ];

    public static string Format(InhibitorTargets what)
    {
        string text = string.Join(':', Names.Where(known => what.HasFlag(known.Target)).Select(known => known.Name));
        if (what == InhibitorTargets.None || Parse(text) != what)
        {
            throw new ArgumentOutOfRangeException(nameof(what), what, "Name at least one target, and only known ones.");
        }

        return text;
    }

    public static InhibitorTargets Parse(string text)
    {
        string[] names = text.Split(':');
        return Names.Where(known => names.Contains(known.Name)).Aggregate(InhibitorTargets.None, (all, known) => all | known.Target);
    }
}
