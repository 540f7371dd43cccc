using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;

namespace DBusGen.Hosting;

/// <summary>
/// Registers a <see cref="DBusConnection"/> as a singleton. It opens when the host starts or when something first needs it,
/// whichever comes first, and closes with the container.
/// </summary>
public static class DBusServiceCollectionExtensions
{
    /// <summary>Registers a connection to the session bus.</summary>
    /// <param name="services">The container.</param>
    /// <param name="options">The connection's settings.</param>
    /// <param name="serviceKey">Registers the connection as a keyed service, so that there can be several.</param>
    /// <exception cref="InvalidOperationException">There already is a connection with that key.</exception>
    public static DBusBuilder AddDBusSession(
        this IServiceCollection services,
        DBusConnectionOptions? options = null,
        object? serviceKey = null
    ) => services.AddDBus((_, token) => DBusConnection.ConnectSessionAsync(options, token), serviceKey);

    /// <summary>Registers a connection to the system bus.</summary>
    /// <inheritdoc cref="AddDBusSession"/>
    public static DBusBuilder AddDBusSystem(
        this IServiceCollection services,
        DBusConnectionOptions? options = null,
        object? serviceKey = null
    ) => services.AddDBus((_, token) => DBusConnection.ConnectSystemAsync(options, token), serviceKey);

    /// <summary>Registers a connection to the bus that activated this process.</summary>
    /// <inheritdoc cref="AddDBusSession"/>
    public static DBusBuilder AddDBusStarter(
        this IServiceCollection services,
        DBusConnectionOptions? options = null,
        object? serviceKey = null
    ) => services.AddDBus((_, token) => DBusConnection.ConnectStarterAsync(options, token), serviceKey);

    /// <summary>Registers a connection to an address.</summary>
    /// <param name="services">The container.</param>
    /// <param name="address">One or more addresses, separated by <c>;</c>.</param>
    /// <param name="options">The connection's settings.</param>
    /// <param name="serviceKey">Registers the connection as a keyed service, so that there can be several.</param>
    /// <exception cref="InvalidOperationException">There already is a connection with that key.</exception>
    public static DBusBuilder AddDBus(
        this IServiceCollection services,
        string address,
        DBusConnectionOptions? options = null,
        object? serviceKey = null
    )
    {
        ArgumentException.ThrowIfNullOrEmpty(address);
        return services.AddDBus((_, token) => DBusConnection.ConnectAsync(address, options, token), serviceKey);
    }

    /// <summary>Registers a connection that you open yourself, as when its address comes from another service.</summary>
    /// <param name="services">The container.</param>
    /// <param name="connect">Opens the connection, which the container then owns.</param>
    /// <param name="serviceKey">Registers the connection as a keyed service, so that there can be several.</param>
    /// <exception cref="InvalidOperationException">There already is a connection with that key.</exception>
    public static DBusBuilder AddDBus(
        this IServiceCollection services,
        Func<IServiceProvider, CancellationToken, Task<DBusConnection>> connect,
        object? serviceKey = null
    )
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(connect);
        if (services.Any(service => service.ServiceType == typeof(HostedConnection) && Equals(service.ServiceKey, serviceKey)))
        {
            throw new InvalidOperationException(
                $"A D-Bus connection {(serviceKey is null ? "with no key" : $"with the key '{serviceKey}'")} is already registered. "
                    + "Go on with the builder that the first call returned, or give this one a serviceKey of its own."
            );
        }

        var plan = new BusPlan(connect, serviceKey);
        services.AddKeyedSingleton(serviceKey, (provider, _) => new HostedConnection(plan, provider));
        services.AddKeyedSingleton(serviceKey, (provider, _) => provider.GetRequiredKeyedService<HostedConnection>(serviceKey).Open());
        services.TryAddSingleton<ShutdownSchedule>();
        services.AddSingleton<IHostedService>(provider => new BusLifecycle(
            provider.GetRequiredKeyedService<HostedConnection>(serviceKey),
            provider
        ));
        return new DBusBuilder(services, plan);
    }
}
