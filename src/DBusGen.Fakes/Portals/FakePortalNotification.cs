using DBusGen.Desktop;
using DBusGen.Fakes.PortalWire;

namespace DBusGen.Fakes;

/// <summary>A notification that an application has shown through <see cref="NotificationPortal"/>.</summary>
public sealed class FakePortalNotification
{
    private readonly NotificationService _service;
    private readonly TaskCompletionSource _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    internal FakePortalNotification(NotificationService service, string id, PortalNotification content)
    {
        _service = service;
        Id = id;
        Content = content;
    }

    /// <summary>The application's name for it.</summary>
    public string Id { get; }

    /// <summary>What it shows. The default action comes first and has no label, since the portal is not given one.</summary>
    public PortalNotification Content { get; }

    /// <summary>Completes when it is removed, replaced or clicked.</summary>
    public Task Closed => _closed.Task;

    /// <summary>Clicks the notification itself, which picks its default action and takes it away.</summary>
    /// <exception cref="InvalidOperationException">It is no longer shown, or has no default action.</exception>
    public void Click() => Click(action => action.Id == NotificationAction.DefaultId, "default action");

    /// <summary>Clicks the button with this label, which takes it away.</summary>
    /// <exception cref="InvalidOperationException">It is no longer shown, or has no such button.</exception>
    public void Click(string label)
    {
        ArgumentNullException.ThrowIfNull(label);
        Click(action => action.Id != NotificationAction.DefaultId && action.Label == label, $"button '{label}'");
    }

    internal void MarkRemoved() => _closed.SetResult();

    private void Click(Func<NotificationAction, bool> isWanted, string wanted)
    {
        if (Content.Actions.FirstOrDefault(isWanted) is not { } action)
        {
            IEnumerable<string> labels = Content.Actions.Select(offered => offered.Label).Where(label => label.Length > 0);
            throw new InvalidOperationException(
                $"The notification '{Id}' has no {wanted}. Its buttons are: [{string.Join(", ", labels)}]."
            );
        }

        _service.Click(this, action.Id);
    }
}
