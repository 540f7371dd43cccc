using System.Runtime.CompilerServices;

namespace DBusGen.Desktop;

/// <summary>What the portals have been told of one connection's application. They forget it when they restart.</summary>
internal sealed class AppRegistration
{
    private static readonly ConditionalWeakTable<DBusConnection, AppRegistration> ByConnection = [];

    private readonly PortalRegistryProxy _registry;
    private volatile string? _offeredId;
    private volatile string? _acceptedId;
    private volatile string _whyNoId = $"Call {nameof(Portal)}.{nameof(Portal.RegisterAppAsync)} first.";
    private volatile bool _hasUsedPortal;
    private int _isWatching;

    private AppRegistration(DBusConnection connection) => _registry = new(connection, Portal.BusName, Portal.Path);

    public static AppRegistration Of(DBusConnection connection) => ByConnection.GetValue(connection, static added => new(added));

    public async Task<bool> RegisterAsync(string appId, CancellationToken cancellationToken)
    {
        if (Sandbox.IsActive || appId == _acceptedId)
        {
            await RenewAsync(cancellationToken).ConfigureAwait(false);
            return true;
        }

        bool isTooLate = _acceptedId is not null || (_hasUsedPortal && appId != _offeredId);
        _offeredId = isTooLate ? _offeredId : appId;
        try
        {
            await SendAsync(appId, cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (MeansNoRegistry(error) || (IsRefusal(error) && !isTooLate))
        {
            _whyNoId = $"The portals did not take the id {appId}: {error.Message}";

            // Another call with this id may have got there first.
            return appId == _acceptedId;
        }

        _acceptedId = appId;
        if (Interlocked.Exchange(ref _isWatching, 1) == 0)
        {
            // This serves those who call the proxies themselves. It lasts as long as the connection.
            _ = await _registry.Connection.WatchNameAsync(Portal.BusName, OnOwnerAsync, null, CancellationToken.None).ConfigureAwait(false);
        }

        return true;
    }

    /// <summary>Call it before each use of a portal, which may be what starts it anew. After that use, it would take no id.</summary>
    public Task PrepareUseAsync(CancellationToken cancellationToken)
    {
        _hasUsedPortal = true;
        return RenewAsync(cancellationToken);
    }

    /// <summary>For what the portals file under the id. With none, all applications share an entry, or use that of their terminal.</summary>
    public void RequireId(string feature)
    {
        if (!Sandbox.IsActive && _acceptedId is null && !IsNamedByOwnUnit(_offeredId))
        {
            throw new DBusException(DBusErrors.NotSupported, $"{feature} needs the portals to know this application's id. {_whyNoId}");
        }
    }

    /// <summary>Portals with no registry take the id from the unit in which a desktop has started the application.</summary>
    private static bool IsNamedByOwnUnit(string? appId)
    {
        string? escaped = appId?.Replace("-", @"\x2d", StringComparison.Ordinal);
        return Sandbox
            .ReadUnits()
            .Any(unit =>
                unit.StartsWith("app-", StringComparison.Ordinal) && Path.ChangeExtension(unit, null).Split('-', '@').Contains(escaped)
            );
    }

    private static bool MeansNoRegistry(DBusException error) => error.MeansNoMember() || error.ErrorName == DBusErrors.ServiceUnknown;

    private static bool IsRefusal(DBusException error) =>
        error.ErrorName.StartsWith("org.freedesktop.portal.Error.", StringComparison.Ordinal);

    private Task OnOwnerAsync(string? owner) =>
        owner is null ? Task.CompletedTask : ServiceErrors.CleanUpAsync(() => RenewAsync(CommonOptions.NoAutoStart));

    private async Task RenewAsync(DBusCallContext call)
    {
        try
        {
            if (_acceptedId is { } appId)
            {
                await SendAsync(appId, call).ConfigureAwait(false);
            }
        }
        catch (DBusException error) when (IsRefusal(error) || MeansNoRegistry(error))
        {
            // The portal still has the id. Asking whether it has restarted would take as long as this.
        }
    }

    private Task SendAsync(string appId, DBusCallContext call) => _registry.RegisterAsync(appId, new Dictionary<string, Variant>(), call);
}
