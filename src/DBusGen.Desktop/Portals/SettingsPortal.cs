using System.Runtime.CompilerServices;

namespace DBusGen.Desktop;

/// <summary>The desktop's colour scheme, accent colour and other settings.</summary>
/// <param name="connection">The session bus.</param>
public sealed class SettingsPortal(DBusConnection connection) : Portal(connection, "Settings")
{
    private const string AppearanceNamespace = "org.freedesktop.appearance";

    private SettingsPortalProxy Proxy => new(Connection, BusName, Path);

    /// <summary>Reads the appearance. What the desktop does not say has its default.</summary>
    public Task<Appearance> GetAppearanceAsync(CancellationToken cancellationToken = default) => LoadAppearanceAsync(cancellationToken);

    /// <summary>Gives the present appearance, and then each new one. Quick changes may come as one. It outlasts a restart of the portal.</summary>
    public IAsyncEnumerable<Appearance> WatchAppearanceAsync(CancellationToken cancellationToken = default) =>
        FollowAppearanceAsync(CancellationToken.None).EndWithConnection(Connection, cancellationToken);

    /// <summary>
    /// Reads any setting, such as <c>font-name</c> in <c>org.gnome.desktop.interface</c>. It gives null if there is none.
    /// </summary>
    public async Task<Variant?> ReadAsync(string settingNamespace, string key, CancellationToken cancellationToken = default)
    {
        Dictionary<string, Variant> values = await ReadNamespaceAsync(settingNamespace, cancellationToken).ConfigureAwait(false);
        return values.TryGetValue(key, out Variant value) ? value : (Variant?)null;
    }

    // ReadAll is in every version, and unlike Read it neither wraps its values twice nor fails for an unknown key.
    internal async Task<Dictionary<string, Dictionary<string, Variant>>> ReadNamespacesAsync(string pattern, DBusCallContext call)
    {
        await PrepareUseAsync(call.CancellationToken).ConfigureAwait(false);
        try
        {
            return await Proxy.ReadAllAsync([pattern], call).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.MeansNoMember())
        {
            // With no backend for settings, recent portals leave the interface out, where older ones answer with nothing.
            return [];
        }
    }

    private async Task<Dictionary<string, Variant>> ReadNamespaceAsync(string name, DBusCallContext call) =>
        (await ReadNamespacesAsync(name, call).ConfigureAwait(false)).GetValueOrDefault(name) ?? [];

    private async IAsyncEnumerable<Appearance> FollowAppearanceAsync([EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var changes = await Proxy.Signals.SettingChanged.SubscribeAsync(null, cancellationToken).ConfigureAwait(false);
        using var states = await Proxy
            .WatchStateAsync(LoadAppearanceAsync, CommonOptions.LoadedAtStart, cancellationToken)
            .ConfigureAwait(false);
        states.ReloadOn(changes, change => change.Item1 == AppearanceNamespace);
        await foreach (Appearance appearance in states.SelectChanges(state => state, Equals, cancellationToken).ConfigureAwait(false))
        {
            yield return appearance;
        }
    }

    private async Task<Appearance> LoadAppearanceAsync(DBusCallContext call)
    {
        Dictionary<string, Variant> values = await ReadNamespaceAsync(AppearanceNamespace, call).ConfigureAwait(false);
        Settings settings = Variant.Create(values).Get<Settings>();
        return new Appearance
        {
            ColorScheme = settings.ColorScheme is 1 or 2 ? (ColorScheme)settings.ColorScheme : ColorScheme.NoPreference,
            AccentColor = settings.AccentColor is (>= 0 and <= 1, >= 0 and <= 1, >= 0 and <= 1) color
                ? new RgbColor(color.Red, color.Green, color.Blue)
                : null,
            HighContrast = settings.Contrast == 1,
        };
    }

    [DBusDictionary(Lenient = true)]
    internal sealed record Settings(
        [DBusMember("color-scheme")] uint? ColorScheme,
        [DBusMember("accent-color")] (double Red, double Green, double Blue)? AccentColor,
        [DBusMember("contrast")] uint? Contrast
    );
}
