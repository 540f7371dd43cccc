namespace DBusGen.ServicePackages;

internal static class CommonOptions
{
    public static DBusSubscriptionOptions UntilServiceLeaves { get; } = new() { EndWhenServiceLeaves = true };

    /// <summary>For a watch whose first load is to throw its failure to the caller.</summary>
    public static DBusSubscriptionOptions LoadedAtStart { get; } = new() { StartWithCurrentValue = true };

    /// <summary>For calls about state that a service loses when it exits, so that starting it again would be of no use.</summary>
    public static DBusCallContext NoAutoStart => new() { Flags = DBusMessageFlags.NoAutoStart };

    /// <summary>For calls that may wait for a person.</summary>
    public static DBusCallContext NoTimeout(CancellationToken cancellationToken) =>
        new() { Timeout = Timeout.InfiniteTimeSpan, CancellationToken = cancellationToken };

    /// <summary>For calls at which polkit may ask for a password.</summary>
    public static DBusCallContext MayPrompt(CancellationToken cancellationToken) =>
        NoTimeout(cancellationToken) with
        {
            Flags = DBusMessageFlags.AllowInteractiveAuthorization,
        };
}
