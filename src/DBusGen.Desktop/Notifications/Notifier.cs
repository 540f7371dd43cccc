namespace DBusGen.Desktop;

/// <summary>Shows notifications. It is cheap to create, and safe on any thread.</summary>
/// <example>
/// <code>
/// await new Notifier(bus, "Backup").NotifyAsync(new("Finished", "214 files were copied."));
/// </code>
/// </example>
/// <param name="connection">The session bus.</param>
/// <param name="appName">Who the user is told that they come from.</param>
public sealed class Notifier(DBusConnection connection, string appName)
{
    // Plasma 6.3 refuses a notification with the same texts as the one before it, for a second.
    private const string Repetition = "org.freedesktop.Notifications.Error.ExcessNotificationGeneration";
    private const int MaxRepetitionWaits = 10;
    private static readonly TimeSpan RepetitionWait = TimeSpan.FromSeconds(1);

    private volatile Accepted? _last;

    /// <summary>The name of your desktop file, without <c>.desktop</c>. Desktops use it for your icon and the user's settings.</summary>
    public string? AppId { get; init; }

    /// <summary>Asks what the server can do. One that lacks the method for that has no optional feature.</summary>
    public Task<NotificationCapabilities> GetCapabilitiesAsync(CancellationToken cancellationToken = default) =>
        ReadCapabilitiesAsync(NotificationServers.CreateUsual(connection), cancellationToken);

    /// <summary>Shows a notification and thinks no more of it.</summary>
    /// <returns>Its id, for <see cref="Notification.ReplacesId"/>.</returns>
    public Task<uint> NotifyAsync(Notification notification, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(notification);
        return ChooseAndSendAsync();

        async Task<uint> ChooseAndSendAsync()
        {
            NotificationServerProxy server = await NotificationServers
                .ChooseAsync(connection, notification, cancellationToken)
                .ConfigureAwait(false);
            return await SendAsync(server, notification, notification.ReplacesId, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Shows a notification, and listens for what becomes of it until it has ended or the result is disposed.</summary>
    public async Task<ShownNotification> ShowAsync(Notification notification, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(notification);
        var shown = new ShownNotification(
            this,
            await NotificationServers.ChooseAsync(connection, notification, cancellationToken).ConfigureAwait(false)
        );
        try
        {
            await shown.StartAsync(notification, cancellationToken).ConfigureAwait(false);
            return shown;
        }
        catch
        {
            shown.Dispose();
            throw;
        }
    }

    internal static async Task<NotificationCapabilities> ReadCapabilitiesAsync(
        NotificationServerProxy server,
        CancellationToken cancellationToken
    )
    {
        try
        {
            return new(await server.GetCapabilitiesAsync(cancellationToken).Explained(NotificationServers.Name).ConfigureAwait(false));
        }
        catch (DBusException error) when (error.MeansNoMember())
        {
            return new([]);
        }
    }

    internal async Task<uint> SendAsync(
        NotificationServerProxy server,
        Notification notification,
        uint replacesId,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(notification);
        ArgumentNullException.ThrowIfNull(notification.Body);
        for (int waits = 0; ; waits++)
        {
            try
            {
                uint id = await SendOnceAsync(server, notification, replacesId, cancellationToken).ConfigureAwait(false);
                _last = new Accepted(id, notification.Title, notification.Body);
                return id;
            }
            catch (DBusException error) when (error.ErrorName == Repetition && waits < MaxRepetitionWaits)
            {
                // A progress loop need not wait to show what is on the screen already.
                if (_last == new Accepted(replacesId, notification.Title, notification.Body))
                {
                    return replacesId;
                }

                await Task.Delay(RepetitionWait, connection.TimeProvider, cancellationToken).ConfigureAwait(false);
            }
        }
    }

    /// <summary>GNOME Shell 48 reads markup, but prints the tags of links and images, for which it lists no capability.</summary>
    private static string FitBody(Notification notification, NotificationCapabilities capabilities)
    {
        if (!notification.BodyIsMarkup)
        {
            return capabilities.Markup ? Markup.Escape(notification.Body) : notification.Body;
        }

        if (!capabilities.Markup)
        {
            return Markup.ToText(notification.Body);
        }

        string body = capabilities.Names.Contains("body-hyperlinks") ? notification.Body : Markup.RemoveLinks(notification.Body);
        return capabilities.Names.Contains("body-images") ? body : Markup.RemoveImages(body);
    }

    private async Task<uint> SendOnceAsync(
        NotificationServerProxy server,
        Notification notification,
        uint replacesId,
        CancellationToken cancellationToken
    )
    {
        int timeout = ToMilliseconds(notification.Timeout);
        string[] actions = [.. notification.Actions.SelectMany(action => new[] { action.Id, action.Label })];

        // This is asked each time, since the user may change the server or its settings.
        NotificationCapabilities capabilities = await ReadCapabilitiesAsync(server, cancellationToken).ConfigureAwait(false);
        string body = FitBody(notification, capabilities);
        string icon = notification.Icon ?? "";
        cancellationToken.ThrowIfCancellationRequested();

        // The token only ends our wait: the call goes on, since its reply says what to close.
        Task<uint> sending = server.NotifyAsync(
            appName,
            replacesId,
            icon,
            notification.Title,
            body,
            actions,
            CreateHints(server, notification),
            timeout,
            default
        );
        try
        {
            return await sending.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            _ = ServiceErrors.CleanUpAsync(CloseIfNewAsync);
            throw;
        }

        async Task CloseIfNewAsync()
        {
            uint id = await sending.ConfigureAwait(false);
            if (id != replacesId)
            {
                await server.CloseNotificationAsync(id, CommonOptions.NoAutoStart).ConfigureAwait(false);
            }
        }
    }

    // On the wire, -1 is the server's default and 0 is for ever.
    private static int ToMilliseconds(TimeSpan? timeout)
    {
        if (timeout is not { } time)
        {
            return -1;
        }

        if (time == Timeout.InfiniteTimeSpan)
        {
            return 0;
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(time, TimeSpan.Zero, nameof(Notification.Timeout));
        return (int)Math.Clamp(time.TotalMilliseconds, 1, int.MaxValue);
    }

    private Dictionary<string, Variant> CreateHints(NotificationServerProxy server, Notification notification)
    {
        Dictionary<string, Variant> hints = new() { ["urgency"] = (byte)notification.Urgency };
        hints.AddIfSet("desktop-entry", AppId);
        hints.AddIfTrue("resident", notification.IsResident);
        NotificationServers.AddHints(server, hints);
        if (notification.Image is { } image)
        {
            const bool HasAlpha = true;
            const int BitsPerSample = 8;
            int stride = image.Width * RgbaImage.BytesPerPixel;
            hints["image-data"] = Variant.Create(
                (image.Width, image.Height, stride, HasAlpha, BitsPerSample, RgbaImage.BytesPerPixel, image.Pixels)
            );
        }

        if (notification.Hints is not null)
        {
            foreach ((string key, Variant value) in notification.Hints)
            {
                hints[key] = value;
            }
        }

        return hints;
    }

    private sealed record Accepted(uint Id, string Title, string Body);
}
