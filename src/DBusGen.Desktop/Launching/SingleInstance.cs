using Details = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Desktop;

/// <summary>The one running instance of an application, and the stream of its later launches. That ends when this is disposed.</summary>
/// <example>
/// <code>
/// await using var instance = await SingleInstance.ClaimAsync(bus, "org.example.Editor", AppLaunch.FromArguments(args));
/// if (instance is null)
/// {
///     return;
/// }
///
/// await foreach (AppLaunch launch in instance)
/// {
///     Console.WriteLine($"Opening {string.Join(", ", launch.Paths)}");
/// }
/// </code>
/// </example>
public sealed class SingleInstance : IAsyncEnumerable<AppLaunch>, IAsyncDisposable
{
    // Each further try means that yet another instance has left just as it was called.
    private const int MaxTries = 10;

    private readonly DBusConnection _connection;
    private readonly string _appId;
    private readonly DBusMergedSubscription<AppLaunch> _launches;

    // An empty part of that stream. Ending it ends the whole, and leaves what has arrived to be read.
    private readonly DBusMergedSubscription<AppLaunch> _end;
    private readonly DBusRegistration _export;
    private readonly Lazy<Task> _disposal;

    private SingleInstance(DBusConnection connection, string appId, ObjectPath path)
    {
        _connection = connection;
        _appId = appId;
        _launches = new DBusMergedSubscription<AppLaunch>(connection);
        _end = new DBusMergedSubscription<AppLaunch>(connection);
        _launches.Add(_end, launch => launch);
        try
        {
            _export = connection.Export(path, new DesktopApplicationStub(new Receiver(_launches)));
        }
        catch
        {
            _end.Dispose();
            throw;
        }

        _disposal = new Lazy<Task>(LeaveAsync);
    }

    /// <summary>Becomes the application's instance, or hands this launch to the one that runs.</summary>
    /// <param name="connection">The session bus.</param>
    /// <param name="appId">The name of your desktop file, without <c>.desktop</c>, such as <c>org.example.Editor</c>.</param>
    /// <param name="launch">What this process was started for. If it becomes the instance, that is yours to do: it is not in the stream.</param>
    /// <param name="cancellationToken">Cancels the wait.</param>
    /// <returns>Null if another instance has taken the launch, so that this process should exit.</returns>
    /// <exception cref="DBusException">The running instance does not answer, or has refused.</exception>
    public static async Task<SingleInstance?> ClaimAsync(
        DBusConnection connection,
        string appId,
        AppLaunch launch,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentNullException.ThrowIfNull(launch);
        if (!DBusNames.IsBusName(appId) || appId.StartsWith(':'))
        {
            throw new ArgumentException($"'{appId}' is not an application id such as org.example.Editor.", nameof(appId));
        }

        if (launch is { Action: not null, Uris.Count: > 0 })
        {
            throw new ArgumentException("A launch can have an action or URIs, but not both.", nameof(launch));
        }

        ObjectPath path = $"/{appId.Replace('.', '/').Replace('-', '_')}";
        var instance = new SingleInstance(connection, appId, path);
        bool isClaimed = false;
        try
        {
            var other = new DesktopApplicationProxy(connection, appId, path) { CallDefaults = CommonOptions.NoAutoStart };
            isClaimed = await ClaimOrHandOverAsync(other, launch, cancellationToken).ConfigureAwait(false);
            return isClaimed ? instance : null;
        }
        finally
        {
            if (!isClaimed)
            {
                await instance.DisposeAsync().ConfigureAwait(false);
            }
        }
    }

    /// <summary>Says where to continue, in <c>await foreach</c> or <c>await using</c>.</summary>
    public DBusConfiguredEnumerable<AppLaunch> ConfigureAwait(bool continueOnCapturedContext) => new(this, this, continueOnCapturedContext);

    /// <summary>Gives each later launch, also those that came before you began to read.</summary>
    public IAsyncEnumerator<AppLaunch> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
        _launches.GetAsyncEnumerator(cancellationToken);

    /// <summary>Lets the next launch become the instance. Launches that have arrived can still be read.</summary>
    public ValueTask DisposeAsync() => new(_disposal.Value);

    private static async Task<bool> ClaimOrHandOverAsync(
        DesktopApplicationProxy other,
        AppLaunch launch,
        CancellationToken cancellationToken
    )
    {
        for (int tries = 1; ; tries++)
        {
            DBusRequestNameReply reply = await Sandbox
                .RequestNameAsync(other.Connection, other.Destination!, cancellationToken)
                .ConfigureAwait(false);
            if (reply != DBusRequestNameReply.Exists)
            {
                return true;
            }

            try
            {
                await HandOverAsync(other, launch, cancellationToken).ConfigureAwait(false);
                return false;
            }
            catch (DBusException error) when ((error.MeansNoService() || error.MeansNoMember()) && tries < MaxTries)
            {
                // That instance was just exiting.
            }
        }
    }

    private static Task HandOverAsync(DesktopApplicationProxy other, AppLaunch launch, CancellationToken cancellationToken)
    {
        Dictionary<string, Variant> platformData = [];
        platformData.AddIfSet(Receiver.WaylandToken, launch.ActivationToken);
        platformData.AddIfSet(Receiver.X11Token, launch.ActivationToken);
        if (launch.Action is { } action)
        {
            return other.ActivateActionAsync(action, launch.Parameter is { } parameter ? [parameter] : [], platformData, cancellationToken);
        }

        return launch.Uris.Count > 0
            ? other.OpenAsync([.. launch.Uris], platformData, cancellationToken)
            : other.ActivateAsync(platformData, cancellationToken);
    }

    /// <summary>The name goes first, so that a launch which finds no object can take it.</summary>
    private async Task LeaveAsync()
    {
        await ServiceErrors.CleanUpAsync(() => _connection.ReleaseNameAsync(_appId)).ConfigureAwait(false);
        await _export.DisposeAsync().ConfigureAwait(false);
        _end.Dispose();
    }

    private sealed class Receiver(DBusMergedSubscription<AppLaunch> launches) : IDesktopApplication
    {
        public const string WaylandToken = "activation-token";
        public const string X11Token = "desktop-startup-id";

        public Task ActivateAsync(Details platformData, DBusCallContext context) => Post(new AppLaunch(), platformData);

        public Task OpenAsync(string[] uris, Details platformData, DBusCallContext context) =>
            Post(new AppLaunch { Uris = uris }, platformData);

        public Task ActivateActionAsync(string action, Variant[] parameter, Details platformData, DBusCallContext context) =>
            Post(new AppLaunch { Action = action, Parameter = parameter is [var first, ..] ? first : (Variant?)null }, platformData);

        private static string? FindText(Details details, string key) => LooseValues.ToText(details.GetValueOrDefault(key));

        private Task Post(AppLaunch launch, Details platformData)
        {
            launches.Post(launch with { ActivationToken = FindText(platformData, WaylandToken) ?? FindText(platformData, X11Token) });
            return Task.CompletedTask;
        }
    }
}
