using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.DependencyInjection;

namespace DBusGen.Hosting;

/// <summary>Adds proxies, exports and names to a registered connection, in any order.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter, the call defaults.")]
[SuppressMessage("ApiDesign", "RS0027", Justification = "The shorter overloads were released first.")]
public sealed class DBusBuilder
{
    private readonly BusPlan _plan;

    internal DBusBuilder(IServiceCollection services, BusPlan plan)
    {
        Services = services;
        _plan = plan;
    }

    /// <summary>The container.</summary>
    public IServiceCollection Services { get; }

    /// <summary>Registers a proxy as a singleton. Any constructor can take it, that of a hosted service too.</summary>
    /// <typeparam name="TProxy">The generated proxy.</typeparam>
    /// <param name="destination">The service's bus name; it may be null peer-to-peer.</param>
    /// <param name="path">The object.</param>
    /// <param name="serviceKey">Registers the proxy as a keyed service, so that there can be several of one type.</param>
    public DBusBuilder AddProxy<TProxy>(string? destination, ObjectPath path, object? serviceKey = null)
        where TProxy : DBusProxyBase, IDBusProxy<TProxy> => AddProxy<TProxy>(destination, path, callDefaults: default, serviceKey);

    /// <summary>Registers a proxy as a singleton, with a timeout or flags for all its calls.</summary>
    /// <typeparam name="TProxy">The generated proxy.</typeparam>
    /// <param name="destination">The service's bus name; it may be null peer-to-peer.</param>
    /// <param name="path">The object.</param>
    /// <param name="callDefaults">The proxy's <see cref="DBusProxyBase.CallDefaults"/>.</param>
    /// <param name="serviceKey">Registers the proxy as a keyed service, so that there can be several of one type.</param>
    public DBusBuilder AddProxy<TProxy>(string? destination, ObjectPath path, DBusCallContext callDefaults, object? serviceKey = null)
        where TProxy : DBusProxyBase, IDBusProxy<TProxy>
    {
        if (destination is not null && !DBusNames.IsBusName(destination))
        {
            throw new ArgumentException($"'{destination}' is not a bus name.", nameof(destination));
        }

        Services.AddKeyedSingleton(serviceKey, (provider, _) =>
            provider.GetRequiredKeyedService<DBusConnection>(_plan.ServiceKey).CreateProxy<TProxy>(destination, path, callDefaults)
        );
        return this;
    }

    /// <summary>Registers one proxy as a singleton, both as itself and as its interface.</summary>
    /// <typeparam name="TInterface">The interface, for which a test can register a fake.</typeparam>
    /// <typeparam name="TProxy">The generated proxy.</typeparam>
    /// <inheritdoc cref="AddProxy{TProxy}(string?, ObjectPath, object?)" path="/param"/>
    public DBusBuilder AddProxy<TInterface, TProxy>(string? destination, ObjectPath path, object? serviceKey = null)
        where TInterface : class
        where TProxy : DBusProxyBase, IDBusProxy<TProxy>, TInterface =>
        AddProxy<TInterface, TProxy>(destination, path, callDefaults: default, serviceKey);

    /// <summary>Registers one proxy as itself and as its interface, with a timeout or flags for all its calls.</summary>
    /// <typeparam name="TInterface">The interface, for which a test can register a fake.</typeparam>
    /// <typeparam name="TProxy">The generated proxy.</typeparam>
    /// <inheritdoc cref="AddProxy{TProxy}(string?, ObjectPath, DBusCallContext, object?)" path="/param"/>
    public DBusBuilder AddProxy<TInterface, TProxy>(
        string? destination,
        ObjectPath path,
        DBusCallContext callDefaults,
        object? serviceKey = null
    )
        where TInterface : class
        where TProxy : DBusProxyBase, IDBusProxy<TProxy>, TInterface
    {
        AddProxy<TProxy>(destination, path, callDefaults, serviceKey);
        Services.AddKeyedSingleton<TInterface>(serviceKey, (provider, _) => provider.GetRequiredKeyedService<TProxy>(serviceKey));
        return this;
    }

    /// <summary>Exports a service from the container for as long as the host runs.</summary>
    /// <typeparam name="TService">A singleton that you have registered.</typeparam>
    /// <param name="path">The object.</param>
    /// <param name="createStub">Wraps the service, as in <c>player =&gt; new PlayerStub(player)</c>.</param>
    /// <param name="options">The export's settings.</param>
    public DBusBuilder Export<TService>(ObjectPath path, Func<TService, DBusStubBase> createStub, DBusExportOptions? options = null)
        where TService : notnull
    {
        ArgumentNullException.ThrowIfNull(createStub);
        return Export((connection, provider) => connection.Export(path, createStub(provider.GetRequiredService<TService>()), options));
    }

    /// <summary>Exports anything else, such as an object manager or a subtree, for as long as the host runs.</summary>
    /// <param name="export">Runs when the host starts. What it returns is disposed when the host has stopped.</param>
    public DBusBuilder Export(Func<DBusConnection, IServiceProvider, IDisposable> export)
    {
        ArgumentNullException.ThrowIfNull(export);
        _plan.Exports.Add(export);
        return this;
    }

    /// <summary>Takes a name once the objects are exported and every hosted service has started.</summary>
    /// <param name="name">A well-known name.</param>
    /// <param name="flags">
    /// By default, the host fails to start if the name is taken. Without <see cref="DBusRequestNameFlags.DoNotQueue"/>, it starts and waits
    /// its turn.
    /// </param>
    public DBusBuilder RequestName(string name, DBusRequestNameFlags flags = DBusRequestNameFlags.DoNotQueue)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (!DBusNames.IsBusName(name) || name.StartsWith(':'))
        {
            throw new ArgumentException($"'{name}' is not a well-known bus name, such as 'org.example.Service'.", nameof(name));
        }

        _plan.Names[name] = flags;
        return this;
    }

    /// <summary>
    /// Keeps the host running when the connection or a name is lost for good. By default it stops, so that its supervisor can act.
    /// </summary>
    public DBusBuilder KeepRunningWhenLost()
    {
        _plan.StopsWhenLost = false;
        return this;
    }

    /// <summary>
    /// Stops the host once none of its connections has had a call for some time. It is for a service that the bus starts on demand: each
    /// call to the name is answered either by this process or by the next.
    /// </summary>
    /// <param name="idleTime">How long to go without a call, from a millisecond to a day.</param>
    /// <param name="isBusy">
    /// Keeps the host running while it gives true, for work that outlasts its call and ends by itself. It is asked on the thread pool.
    /// </param>
    /// <exception cref="InvalidOperationException">The host already exits when idle.</exception>
    public DBusBuilder ExitWhenIdle(TimeSpan idleTime, Func<IServiceProvider, bool>? isBusy = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(idleTime, TimeSpan.FromMilliseconds(1));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(idleTime, TimeSpan.FromDays(1));
        if (Services.Any(service => service.ServiceType == typeof(IdlePlan)))
        {
            throw new InvalidOperationException("ExitWhenIdle was already called. One call covers all of the host's connections.");
        }

        Services.AddSingleton(new IdlePlan(idleTime, isBusy, ServiceManagerSocket.FromEnvironment()));
        Services.AddHostedService<IdleExit>();
        return this;
    }
}
