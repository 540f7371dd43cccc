namespace DBusGen;

/// <summary>The waits between attempts to reconnect. Each is twice the last, less up to a quarter so that clients spread out.</summary>
public sealed record DBusReconnectOptions
{
    /// <summary>The wait before the first attempt. The default is 100 milliseconds.</summary>
    public TimeSpan InitialDelay
    {
        get;
        init => field = OptionRange.Positive(value);
    } = TimeSpan.FromMilliseconds(100);

    /// <summary>The longest wait. The default is 10 seconds.</summary>
    public TimeSpan MaxDelay
    {
        get;
        init => field = OptionRange.Positive(value);
    } = TimeSpan.FromSeconds(10);

    /// <summary>An instance method, so that the trimmer drops reconnection from a program that never creates these options.</summary>
    internal Reconnector CreateReconnector(DBusConnection connection, IReadOnlyList<DBusAddress> addresses) =>
        new(connection, addresses, this);
}
