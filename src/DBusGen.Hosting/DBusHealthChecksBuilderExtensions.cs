using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace DBusGen.Hosting;

/// <summary>Adds D-Bus to an application's health checks.</summary>
public static class DBusHealthChecksBuilderExtensions
{
    /// <summary>
    /// Checks that the bus answers and that the requested names are ours.
    /// Reconnecting, or waiting in the queue for a name, counts as degraded.
    /// </summary>
    /// <param name="builder">The health checks.</param>
    /// <param name="name">The check's name.</param>
    /// <param name="serviceKey">The key of the connection, if it has one.</param>
    /// <param name="failureStatus">What a failure counts as. The default is unhealthy.</param>
    /// <param name="tags">For choosing among checks.</param>
    /// <param name="timeout">How long the check may take. By default, the connection's call timeout applies.</param>
    public static IHealthChecksBuilder AddDBus(
        this IHealthChecksBuilder builder,
        string name = "dbus",
        object? serviceKey = null,
        HealthStatus? failureStatus = null,
        IEnumerable<string>? tags = null,
        TimeSpan? timeout = null
    )
    {
        ArgumentNullException.ThrowIfNull(builder);
        return builder.Add(
            new HealthCheckRegistration(
                name,
                provider => new BusHealthCheck(provider.GetKeyedService<HostedConnection>(serviceKey)),
                failureStatus,
                tags,
                timeout
            )
        );
    }
}
