using DBusGen.Desktop;
using DBusGen.Fakes.DesktopShared;
using DBusGen.Fakes.NotificationWire;

namespace DBusGen.Fakes;

/// <summary>
/// A notification as a program sent it. A replacement is another of these with the same <see cref="Id"/> and <see cref="Closed"/>, and
/// the methods of either act on what is shown now.
/// </summary>
public sealed class FakeNotification
{
    private readonly NotificationService _service;
    private readonly Showing _showing;

    internal FakeNotification(NotificationService service, Showing showing, string appName, string? appId, Notification content)
    {
        _service = service;
        _showing = showing;
        AppName = appName;
        AppId = appId;
        Content = content;
    }

    /// <summary>The server's number for it.</summary>
    public uint Id => _showing.Id;

    /// <summary>Who the user is told that it comes from.</summary>
    public string AppName { get; }

    /// <summary>The name of the sender's desktop file, if it gave one.</summary>
    public string? AppId { get; }

    /// <summary>Its first line.</summary>
    public string Title => Content.Title;

    /// <summary>The rest, as the user reads it. On a server with <c>body-markup</c>, that is without tags and escapes.</summary>
    public string Body => Content.BodyIsMarkup ? MarkupText.Render(Content.Body) : Content.Body;

    /// <summary>All that arrived, such as the actions, the urgency and the body with its markup.</summary>
    public Notification Content { get; }

    /// <summary>Tells why it left the screen, once it has. That is <see cref="NotificationEnd.Unknown"/> if the server stopped.</summary>
    public Task<NotificationEnd> Closed => _showing.Closed.Task;

    /// <summary>
    /// Clicks the notification itself, which picks its default action. That closes it, unless it is resident.
    /// </summary>
    /// <exception cref="InvalidOperationException">It is closed or has no default action, or the server lacks <c>actions</c>.</exception>
    public void Click() => _service.Click(_showing, null);

    /// <summary>Clicks the button with this label. That closes it, unless it is resident.</summary>
    /// <exception cref="InvalidOperationException">It is closed or has no such button, or the server lacks <c>actions</c>.</exception>
    public void Click(string label)
    {
        ArgumentNullException.ThrowIfNull(label);
        _service.Click(_showing, label);
    }

    /// <summary>Types an answer into it, as on Plasma. That closes it, unless it is resident.</summary>
    /// <exception cref="InvalidOperationException">
    /// It is closed, or <c>inline-reply</c> is not both the id of one of its actions and a capability of the server.
    /// </exception>
    public void Reply(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        _service.Reply(_showing, text);
    }

    /// <summary>Closes it as the user does.</summary>
    /// <exception cref="InvalidOperationException">It is closed already.</exception>
    public void Dismiss() => _service.End(_showing, NotificationEnd.Dismissed);

    /// <summary>Closes it as if its time had run out.</summary>
    /// <exception cref="InvalidOperationException">It is closed already.</exception>
    public void Expire() => _service.End(_showing, NotificationEnd.Expired);

    /// <summary>Gives the title.</summary>
    public override string ToString() => Title;
}
