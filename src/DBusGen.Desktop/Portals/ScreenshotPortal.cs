namespace DBusGen.Desktop;

/// <summary>Screenshots and the colour picker.</summary>
/// <param name="connection">The session bus.</param>
public sealed class ScreenshotPortal(DBusConnection connection) : Portal(connection, "Screenshot")
{
    private ScreenshotPortalProxy Proxy => new(Connection, BusName, Path);

    /// <summary>Takes a screenshot, and gives the path of its file. The file is yours to move or delete.</summary>
    /// <param name="interactive">Lets the user choose a window or an area, on desktops that can.</param>
    /// <param name="cancellationToken">Closes the dialog.</param>
    public async Task<PortalResult<string>> TakeAsync(bool interactive = false, CancellationToken cancellationToken = default)
    {
        await RequirePortalAsync(cancellationToken).ConfigureAwait(false);
        var response = await PortalRequest.SendAsync(Proxy, CallAsync, cancellationToken).ConfigureAwait(false);
        return response.Select(results =>
        {
            // Some backends give a bare path.
            string uri = Variant.Create(results).Get<Screenshot>().Uri;
            return FilePaths.FromAnswer(uri) ?? uri;
        });

        Task<ObjectPath> CallAsync(Dictionary<string, Variant> sent)
        {
            sent.AddIfTrue("interactive", interactive);
            return Proxy.ScreenshotAsync(Parent.ToString(), sent);
        }
    }

    /// <summary>Lets the user point at a pixel.</summary>
    /// <param name="cancellationToken">Ends the picking.</param>
    public async Task<PortalResult<RgbColor>> PickColorAsync(CancellationToken cancellationToken = default)
    {
        await RequirePortalAsync(cancellationToken).ConfigureAwait(false);
        var response = await PortalRequest
            .SendAsync(Proxy, sent => Proxy.PickColorAsync(Parent.ToString(), sent), cancellationToken)
            .ConfigureAwait(false);
        return response.Select(results =>
        {
            (double red, double green, double blue) = Variant.Create(results).Get<Picked>().Color;
            return new RgbColor(red, green, blue);
        });
    }

    [DBusDictionary]
    internal sealed record Screenshot([DBusMember("uri")] string Uri);

    [DBusDictionary]
    internal sealed record Picked([DBusMember("color")] (double, double, double) Color);
}
