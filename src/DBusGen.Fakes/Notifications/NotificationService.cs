using DBusGen.Desktop;
using DBusGen.Fakes.DesktopShared;

namespace DBusGen.Fakes.NotificationWire;

/// <summary>One run of the server: what is on the screen, and what programs and the user do to it.</summary>
internal sealed class NotificationService(DBusConnection connection, FakeNotificationServer server, Arrivals<FakeNotification> arrivals)
    : INotifications
{
    public const string Name = "org.freedesktop.Notifications";
    public const string Path = "/org/freedesktop/Notifications";

    private const string InlineReply = NotificationAction.ReplyId;

    private readonly Lock _gate = new();
    private readonly List<Showing> _screen = [];
    private uint _lastId;
    private (string Title, string Body, long Time)? _lastAccepted;

    // Each signal goes to one connection, as dunst's do, so these are only declared.
    event Action<uint, string> INotifications.ActionInvoked
    {
        add { }
        remove { }
    }

    event Action<uint, string> INotifications.ActivationToken
    {
        add { }
        remove { }
    }

    event Action<uint, string> INotifications.NotificationReplied
    {
        add { }
        remove { }
    }

    event Action<uint, uint> INotifications.NotificationClosed
    {
        add { }
        remove { }
    }

    public FakeNotification[] CopyShown()
    {
        lock (_gate)
        {
            return [.. _screen.Select(showing => showing.Latest!)];
        }
    }

    public uint Notify(
        string appName,
        uint replacesId,
        string icon,
        string title,
        string body,
        string[] actions,
        IReadOnlyDictionary<string, Variant> hints,
        int timeoutMilliseconds,
        DBusCallContext context
    )
    {
        Notification content = new(title, body)
        {
            BodyIsMarkup = server.Capabilities.Contains("body-markup"),
            Icon = icon is "" ? null : icon,
            Image = NotificationReader.ReadImage(hints),
            Urgency = NotificationReader.ReadUrgency(hints),
            Actions = NotificationReader.ReadActions(actions),
            Timeout = NotificationReader.ReadTimeout(timeoutMilliseconds),
            IsResident = NotificationReader.IsResident(hints),
            ReplacesId = replacesId,
            Hints = hints,
        };
        lock (_gate)
        {
            if (server.ActsAsPlasma)
            {
                RefuseRepetition(title, body);
                if (replacesId != 0 && Find(replacesId) is null)
                {
                    return replacesId;
                }
            }

            Showing showing = Find(replacesId) ?? AddShowing(replacesId);
            var notification = new FakeNotification(this, showing, appName, NotificationReader.ReadAppId(hints), content);
            showing.Sender = context.Sender;
            showing.Latest = notification;
            RestartExpiry(showing, notification);
            arrivals.Add(notification);
            return showing.Id;
        }
    }

    public void CloseNotification(uint id)
    {
        lock (_gate)
        {
            if (Find(id) is { } showing)
            {
                Close(showing, NotificationEnd.Closed);
            }
        }
    }

    public string[] GetCapabilities() =>
        server.LacksGetCapabilities ? throw new DBusException(DBusErrors.UnknownMethod, "No such method.") : [.. server.Capabilities];

    public (string Name, string Vendor, string Version, string SpecVersion) GetServerInformation() =>
        (server.Program.Name, "DBusGen", server.Program.Version, "1.2");

    /// <summary>A null label stands for the notification itself.</summary>
    public void Click(Showing showing, string? label)
    {
        lock (_gate)
        {
            NotificationAction action = label is null
                ? RequireAction(showing, "actions", action => action.Id == NotificationAction.DefaultId, "default action")
                : RequireAction(showing, "actions", action => action.Label == label && !IsTextField(action), $"button '{label}'");
            Tell(showing, nameof(INotifications.ActivationToken), $"fake-{Guid.NewGuid():N}");
            Tell(showing, nameof(INotifications.ActionInvoked), action.Id);
            CloseUnlessResident(showing);
        }
    }

    public void Reply(Showing showing, string text)
    {
        lock (_gate)
        {
            RequireAction(showing, InlineReply, action => action.Id == InlineReply, $"action with the id '{InlineReply}'");
            Tell(showing, nameof(INotifications.NotificationReplied), text);
            CloseUnlessResident(showing);
        }
    }

    public void End(Showing showing, NotificationEnd end)
    {
        lock (_gate)
        {
            RequireShown(showing);
            Close(showing, end);
        }
    }

    /// <summary>The process has ended, so nobody is told.</summary>
    public void ForgetAll()
    {
        lock (_gate)
        {
            foreach (Showing showing in _screen.ToArray())
            {
                Remove(showing, NotificationEnd.Unknown);
            }
        }
    }

    private static void RequireShown(Showing showing)
    {
        if (showing.Closed.Task.IsCompleted)
        {
            throw new InvalidOperationException($"'{showing.Latest}' is no longer shown. Its end was {showing.Closed.Task.Result}.");
        }
    }

    private NotificationAction RequireAction(Showing showing, string capability, Func<NotificationAction, bool> isWanted, string wanted)
    {
        RequireShown(showing);
        if (!server.Capabilities.Contains(capability))
        {
            throw new InvalidOperationException($"The user cannot do that, since the server's Capabilities lack '{capability}'.");
        }

        IReadOnlyList<NotificationAction> actions = showing.Latest!.Content.Actions;
        string present = actions.Count == 0 ? "none" : string.Join(", ", actions.Select(action => $"'{action.Label}' ({action.Id})"));
        return actions.FirstOrDefault(isWanted)
            ?? throw new InvalidOperationException($"'{showing.Latest}' has no {wanted}. Its actions are: {present}.");
    }

    private bool IsTextField(NotificationAction action) => action.Id == InlineReply && server.Capabilities.Contains(InlineReply);

    private Showing? Find(uint id) => _screen.Find(showing => showing.Id == id);

    // As on dunst, a replacement for one that has gone is shown under the id that it names.
    private Showing AddShowing(uint id)
    {
        while (id == 0 || Find(id) is not null)
        {
            id = ++_lastId;
        }

        var showing = new Showing(id);
        _screen.Add(showing);
        return showing;
    }

    private void RefuseRepetition(string title, string body)
    {
        TimeProvider clock = connection.TimeProvider;
        if (_lastAccepted is { } last && (last.Title, last.Body) == (title, body) && clock.GetElapsedTime(last.Time).TotalSeconds < 1)
        {
            throw new DBusException($"{Name}.Error.ExcessNotificationGeneration", "This repeats the last notification.");
        }

        _lastAccepted = (title, body, clock.GetTimestamp());
    }

    private void RestartExpiry(Showing showing, FakeNotification notification)
    {
        showing.Expiry?.Dispose();
        if (notification.Content.Timeout is { Ticks: > 0 } timeout)
        {
            showing.Expiry = connection.TimeProvider.CreateTimer(_ => Expire(), null, timeout, Timeout.InfiniteTimeSpan);
        }

        void Expire()
        {
            lock (_gate)
            {
                // A timer may still fire after its disposal.
                if (showing.Latest == notification && _screen.Contains(showing))
                {
                    Close(showing, NotificationEnd.Expired);
                }
            }
        }
    }

    private void CloseUnlessResident(Showing showing)
    {
        if (!showing.Latest!.Content.IsResident)
        {
            Close(showing, NotificationEnd.ActionPicked);
        }
    }

    private void Close(Showing showing, NotificationEnd end)
    {
        // The protocol has no reason of its own for an action.
        NotificationEnd reason = end == NotificationEnd.ActionPicked ? NotificationEnd.Dismissed : end;
        Tell(showing, nameof(INotifications.NotificationClosed), (uint)reason);
        Remove(showing, end);
    }

    private void Remove(Showing showing, NotificationEnd end)
    {
        _screen.Remove(showing);
        showing.Expiry?.Dispose();
        showing.Closed.SetResult(end);
    }

    private void Tell(Showing showing, string signal, Variant argument) =>
        connection.SendIfOpen(DBusMessage.CreateSignal(Path, Name, signal, showing.Id, argument) with { Destination = showing.Sender });
}
