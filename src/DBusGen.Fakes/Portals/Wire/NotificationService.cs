using DBusGen.Desktop;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

internal sealed class NotificationService : PortalService, INotification
{
    private readonly List<Shown> _shown = [];

    public NotificationService(PortalState state)
        : base(state, version: 1) => Stub = new NotificationStub(this);

    // It goes only to the client, through the stub.
    event Action<string, string, Variant[]> INotification.ActionInvoked
    {
        add { }
        remove { }
    }

    public Arrivals<FakePortalNotification> Arrivals { get; } = new(nameof(FakePortals));

    protected override NotificationStub Stub { get; }

    public FakePortalNotification[] ListShown()
    {
        lock (State.Gate)
        {
            return [.. _shown.Select(static shown => shown.View)];
        }
    }

    public void AddNotification(string id, Options notification, DBusCallContext context)
    {
        var view = new FakePortalNotification(this, id, ToContent(Arguments.Read(notification, all => all.Get<Sent>())));
        lock (State.Gate)
        {
            RemoveNotification(id, context);
            _shown.Add(new Shown(view, State.NoteClient(context), context.Sender!, context.Connection!));
            Arrivals.Add(view);
        }
    }

    public void RemoveNotification(string id, DBusCallContext context)
    {
        lock (State.Gate)
        {
            // Ids belong to applications and not to connections, so all clients with no application id share theirs.
            string? appId = State.NoteClient(context);
            _shown.FindAll(shown => shown.AppId == appId && shown.View.Id == id).ForEach(Remove);
        }
    }

    public void Click(FakePortalNotification view, string actionId)
    {
        lock (State.Gate)
        {
            if (_shown.FindAll(shown => shown.View == view) is not [var clicked])
            {
                throw new InvalidOperationException($"The notification '{view.Id}' has been removed, replaced or clicked.");
            }

            Remove(clicked);

            // The desktop goes on showing it when the portal stops, but the next portal does not know whom to tell.
            if (clicked.Portal.State == DBusConnectionState.Connected)
            {
                Stub.EmitActionInvokedTo(clicked.Client, view.Id, actionId, []);
            }
        }
    }

    private static PortalNotification ToContent(Sent sent)
    {
        List<NotificationAction> actions = sent.DefaultAction is { } id ? [new(id, "")] : [];
        actions.AddRange((sent.Buttons ?? []).Select(button => new NotificationAction(button.Action, button.Label)));
        (string? iconKind, Variant icon) = sent.Icon ?? default;
        return new PortalNotification(sent.Title, sent.Body)
        {
            IconName = iconKind == "themed" && icon.TryGet<string[]>(out var names) ? names.FirstOrDefault() : null,
            IconBytes = iconKind == "bytes" && icon.TryGet<byte[]>(out var bytes) ? bytes : default,
            Urgency = sent.Priority switch
            {
                "low" => NotificationUrgency.Low,
                "normal" or "high" => NotificationUrgency.Normal,
                "urgent" => NotificationUrgency.Critical,
                _ => throw new DBusException(Arguments.InvalidArgument, $"'{sent.Priority}' is not a priority."),
            },
            Actions = actions,
        };
    }

    private void Remove(Shown shown)
    {
        _shown.Remove(shown);
        shown.View.MarkRemoved();
    }

    [DBusDictionary]
    internal sealed record Sent(
        [DBusMember("icon")] (string Kind, Variant Value)? Icon,
        [DBusMember("default-action")] string? DefaultAction,
        [DBusMember("buttons")] Button[]? Buttons,
        [DBusMember("title")] string Title = "",
        [DBusMember("body")] string Body = "",
        [DBusMember("priority")] string Priority = "normal"
    );

    [DBusDictionary]
    internal sealed record Button([DBusMember("label")] string Label, [DBusMember("action")] string Action);

    private sealed record Shown(FakePortalNotification View, string? AppId, string Client, DBusConnection Portal);
}
