using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace DBusGen.Hosting;

internal sealed class BusHealthCheck(HostedConnection? hosted) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        HealthStatus failure = context.Registration.FailureStatus;
        if (hosted is null)
        {
            return new(failure, "No D-Bus connection is registered with this check's serviceKey.");
        }

        try
        {
            DBusConnection connection = await hosted.OpenAsync(cancellationToken).ConfigureAwait(false);
            return connection.State switch
            {
                DBusConnectionState.Closed => new(failure, "The connection is closed.", connection.LastFailure),
                DBusConnectionState.Reconnecting => HealthCheckResult.Degraded("Reconnecting.", connection.LastFailure),
                _ => await ProbeAsync(connection, hosted.Plan, failure, cancellationToken).ConfigureAwait(false),
            };
        }
        catch (DBusException error)
        {
            return new(failure, error.Message, error);
        }
    }

    private static async Task<HealthCheckResult> ProbeAsync(
        DBusConnection connection,
        BusPlan plan,
        HealthStatus failure,
        CancellationToken cancellationToken
    )
    {
        if (connection.UniqueName is null)
        {
            await connection
                .CallAsync(DBusMessage.CreateCall(null, ObjectPath.Root, "org.freedesktop.DBus.Peer", "Ping"), cancellationToken)
                .ConfigureAwait(false);
        }
        else
        {
            await new DBusDaemonProxy(connection).GetIdAsync(cancellationToken).ConfigureAwait(false);
        }

        var result = HealthCheckResult.Healthy($"Connected as {connection.UniqueName ?? "a peer"}.");
        foreach ((string name, DBusRequestNameFlags flags) in plan.Names)
        {
            if (!await connection.OwnsAsync(name, cancellationToken).ConfigureAwait(false))
            {
                if (flags.HasFlag(DBusRequestNameFlags.DoNotQueue))
                {
                    return new(failure, $"The name {name} is not ours.");
                }

                result = HealthCheckResult.Degraded($"Waiting for the name {name}.");
            }
        }

        return result;
    }
}
