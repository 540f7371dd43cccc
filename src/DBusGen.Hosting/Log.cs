using Microsoft.Extensions.Logging;

namespace DBusGen.Hosting;

/// <summary>The ids and names are documented, and operators filter on them.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Information, "Connected to D-Bus as {UniqueName}.")]
    public static partial void Connected(this ILogger logger, string uniqueName);

    [LoggerMessage(2, LogLevel.Warning, "The D-Bus connection was lost. Reconnecting.")]
    public static partial void Reconnecting(this ILogger logger, Exception? cause);

    [LoggerMessage(3, LogLevel.Information, "Reconnected to D-Bus as {UniqueName}.")]
    public static partial void Reconnected(this ILogger logger, string uniqueName);

    [LoggerMessage(4, LogLevel.Error, "The D-Bus connection was lost for good.")]
    public static partial void ConnectionLost(this ILogger logger, Exception cause);

    [LoggerMessage(5, LogLevel.Information, "Acquired the name {Name}.")]
    public static partial void NameAcquired(this ILogger logger, string name);

    [LoggerMessage(6, LogLevel.Information, "Waiting for the name {Name}, which another connection owns.")]
    public static partial void NameQueued(this ILogger logger, string name);

    [LoggerMessage(7, LogLevel.Warning, "Lost the name {Name}.")]
    public static partial void NameLost(this ILogger logger, string name);

    [LoggerMessage(8, LogLevel.Warning, "The name {Name} will not come back.")]
    public static partial void NameGone(this ILogger logger, string name);

    [LoggerMessage(9, LogLevel.Debug, "Released the name {Name}.")]
    public static partial void NameReleased(this ILogger logger, string name);

    [LoggerMessage(10, LogLevel.Error, "{Description}")]
    public static partial void UnhandledError(this ILogger logger, string description, Exception error);

    [LoggerMessage(11, LogLevel.Warning, "Shutdown did not wait for every D-Bus call in flight.")]
    public static partial void DrainCutShort(this ILogger logger, Exception cause);

    [LoggerMessage(12, LogLevel.Information, "Exiting after {IdleTime} without a D-Bus call.")]
    public static partial void ExitingWhenIdle(this ILogger logger, TimeSpan idleTime);

    [LoggerMessage(13, LogLevel.Warning, "Could not tell systemd that the service is stopping.")]
    public static partial void NotifyFailed(this ILogger logger, Exception cause);

    [LoggerMessage(14, LogLevel.Warning, "The bus did not confirm the release of the name {Name}.")]
    public static partial void ReleaseFailed(this ILogger logger, string name, Exception cause);
}
