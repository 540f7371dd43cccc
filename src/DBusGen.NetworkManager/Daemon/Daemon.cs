namespace DBusGen.NetworkManager;

/// <summary>How every class here reaches NetworkManager, and its names and numbers.</summary>
internal static class Daemon
{
    public const string Name = "org.freedesktop.NetworkManager";
    public const string Root = "/org/freedesktop";
    public const string ManagerPath = "/org/freedesktop/NetworkManager";

    public const string ControlAction = Name + ".network-control";
    public const string ModifyAction = Name + ".settings.modify.system";
    public const string ScanAction = Name + ".wifi.scan";
    public const string SwitchAction = Name + ".enable-disable-wifi";
    public const string ShareAction = Name + ".wifi.share.protected";
    public const string ShareOpenAction = Name + ".wifi.share.open";
    public const string CheckpointAction = Name + ".checkpoint-rollback";

    /// <summary>Calls never start it, since a machine that has stopped it may have another program in charge.</summary>
    public static TProxy Open<TProxy>(DBusConnection bus, ObjectPath path)
        where TProxy : DBusProxyBase, IDBusProxy<TProxy> => bus.CreateProxy<TProxy>(Name, path, CommonOptions.NoAutoStart);

    /// <summary>
    /// For a description that joins several objects. The view can change or empty between its reads, so it is made until two agree.
    /// </summary>
    public static T DescribeWhole<T>(this DBusObjectView view, Func<DBusObjectView, T> describe)
        where T : class
    {
        T earlier;
        T later = describe(view);
        do
        {
            earlier = later;
            later = describe(view);
        } while (!later.Equals(earlier));

        return later;
    }

    /// <summary>Gives null for a missing path, and for the one that stands for none.</summary>
    public static T? Find<T>(this DBusObjectView view, ObjectPath? path)
        where T : class, IDBusSnapshot<T> =>
        path is { } wanted && wanted != ObjectPath.Root ? view.GetSnapshots<T>(wanted).GetValueOrDefault(wanted) : null;
}
