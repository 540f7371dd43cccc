namespace DBusGen.Desktop;

/// <summary>A notification for <see cref="NotificationPortal"/>. Its texts are plain.</summary>
/// <param name="Title">One line.</param>
/// <param name="Body">The rest.</param>
public sealed record PortalNotification(string Title, string Body = "")
{
    /// <summary>The name of an icon in the theme.</summary>
    public string? IconName { get; init; }

    /// <summary>The content of a square PNG, JPEG or SVG file, to show instead of <see cref="IconName"/>.</summary>
    public ReadOnlyMemory<byte> IconBytes { get; init; }

    /// <summary>How much it matters.</summary>
    public NotificationUrgency Urgency { get; init; } = NotificationUrgency.Normal;

    /// <summary>
    /// Its buttons. One with the id <see cref="NotificationAction.DefaultId"/> stands for a click on the notification itself.
    /// </summary>
    public IReadOnlyList<NotificationAction> Actions { get; init; } = [];
}

/// <summary>
/// Notifications that need no permission in a sandbox. <see cref="Notifier"/> can do more, such as tell when one was closed.
/// </summary>
/// <param name="connection">The session bus.</param>
public sealed class NotificationPortal(DBusConnection connection) : Portal(connection, "Notification")
{
    private NotificationPortalProxy Proxy => new(Connection, BusName, Path);

    /// <summary>Shows a notification, in place of any with the same id.</summary>
    /// <param name="id">Any text of your choice.</param>
    /// <param name="notification">What to show.</param>
    /// <param name="cancellationToken">Cancels the wait.</param>
    public async Task ShowAsync(string id, PortalNotification notification, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(notification);
        await RequirePortalAsync(cancellationToken).ConfigureAwait(false);
        await PrepareUseAsync(cancellationToken).ConfigureAwait(false);

        // KDE's portal 6.3 hands the plain body to a server that reads it as markup.
        string escaped = Markup.Escape(notification.Body);
        if (
            escaped != notification.Body
            && KdeBackend.IsOwnDesktop != false
            && await KdeBackend.IsPresentAsync(Connection, cancellationToken).ConfigureAwait(false)
        )
        {
            notification = notification with { Body = escaped };
        }

        await Proxy.AddNotificationAsync(id, ToWire(notification), cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Takes a notification away, if it is still there.</summary>
    public async Task RemoveAsync(string id, CancellationToken cancellationToken = default)
    {
        await PrepareUseAsync(cancellationToken).ConfigureAwait(false);
        await Proxy.RemoveNotificationAsync(id, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Calls back when the user picks an action. Subscribe before you show the notification.</summary>
    /// <param name="callback">Gets the id of the notification, and that of the action.</param>
    /// <param name="options">How to deliver, such as on a user interface's thread.</param>
    /// <param name="cancellationToken">Cancels subscribing, not the subscription.</param>
    public Task<DBusSubscription> SubscribeToActionsAsync(
        Action<string, string> callback,
        DBusSubscriptionOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(callback);
        return Proxy.Signals.ActionInvoked.SubscribeAsync(OnAction, options, cancellationToken);

        void OnAction((string Id, string Action, Variant[] Parameters) invoked) => callback(invoked.Id, invoked.Action);
    }

    private static Dictionary<string, Variant> ToWire(PortalNotification notification)
    {
        Dictionary<string, Variant> sent = new()
        {
            ["title"] = notification.Title,
            ["body"] = notification.Body,
            ["priority"] = notification.Urgency switch
            {
                NotificationUrgency.Low => "low",
                NotificationUrgency.Critical => "urgent",
                _ => "normal",
            },
        };

        if (!notification.IconBytes.IsEmpty)
        {
            sent["icon"] = Variant.Create(("bytes", Variant.Create(notification.IconBytes)));
        }
        else if (notification.IconName is { } name)
        {
            sent["icon"] = Variant.Create(("themed", Variant.CreateArray(name)));
        }

        List<Dictionary<string, Variant>> buttons = [];
        foreach (NotificationAction action in notification.Actions)
        {
            if (action.Id == NotificationAction.DefaultId)
            {
                sent["default-action"] = action.Id;

                // KDE's portal 6.3 ignores a default action that has no target.
                sent["default-action-target"] = "";
            }
            else
            {
                buttons.Add(new() { ["label"] = action.Label, ["action"] = action.Id });
            }
        }

        if (buttons.Count > 0)
        {
            sent["buttons"] = Variant.Create(buttons);
        }

        return sent;
    }
}
