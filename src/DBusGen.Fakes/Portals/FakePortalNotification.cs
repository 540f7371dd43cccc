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

    /// <summary>Picks one of its actions, which also takes it away.</summary>
    /// <param name="actionId">A button's id. The default is a click on the notification itself.</param>
    /// <exception cref="ArgumentException">It has no such action.</exception>
    /// <exception cref="InvalidOperationException">It is no longer shown.</exception>
    public void Click(string actionId = NotificationAction.DefaultId)
    {
        string[] offered = [.. Content.Actions.Select(action => action.Id)];
        if (!offered.Contains(actionId))
        {
            string message = $"The notification '{Id}' has no action '{actionId}'. It has: [{string.Join(", ", offered)}].";
            throw new ArgumentException(message, nameof(actionId));
        }

        _service.Click(this, actionId);
    }

    internal void MarkRemoved() => _closed.SetResult();
}
