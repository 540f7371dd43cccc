using DBusGen.Desktop;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

internal sealed class ShortcutsService : PortalService, IGlobalShortcuts
{
    public ShortcutsService(PortalState state)
        : base(state, version: 1) => Stub = new GlobalShortcutsStub(this);

    public event Action<ObjectPath, string, ulong, Options>? Activated;

    public event Action<ObjectPath, string, ulong, Options>? Deactivated;

    public event Action<ObjectPath, (string Id, Options Properties)[]>? ShortcutsChanged;

    protected override GlobalShortcutsStub Stub { get; }

    public ValueTask<ObjectPath> CreateSessionAsync(Options options, DBusCallContext context) =>
        new KeySession(State, context).CreateAsync(options, context);

    public ValueTask<ObjectPath> BindShortcutsAsync(
        ObjectPath session,
        (string Id, Options Properties)[] shortcuts,
        string parent,
        Options options,
        DBusCallContext context
    )
    {
        Shortcut[] wanted = Array.ConvertAll(shortcuts, ToShortcut);
        KeySession keys = State.FindSession<KeySession>(session, context);
        var request = new Request(State, options, context);
        return request.ReplyAndShow(new FakeShortcutsDialog(request, parent, wanted, Bind));

        void Bind(Dictionary<string, string> triggers)
        {
            keys.Wanted = wanted;
            keys.Triggers = triggers;
            request.Finish(PortalStatus.Succeeded, new Dictionary<string, Variant> { ["shortcuts"] = Variant.Create(keys.Describe()) });
        }
    }

    public void Press(string id, ulong time, string? activationToken)
    {
        Dictionary<string, Variant> details = activationToken is null ? [] : new() { ["activation_token"] = activationToken };
        ForSessionsWith(id, keys => Activated?.Invoke(keys.Path, id, time, details));
    }

    public void Release(string id, ulong time) =>
        ForSessionsWith(id, keys => Deactivated?.Invoke(keys.Path, id, time, new Dictionary<string, Variant>()));

    public void Rebind(string id, string trigger) => ForSessionsWith(id, keys =>
        {
            keys.Triggers[id] = trigger;
            ShortcutsChanged?.Invoke(keys.Path, keys.Describe());
        });

    private static Shortcut ToShortcut((string Id, Options Properties) shortcut)
    {
        // Version 1.16 of the portal lets this pass, but later ones do not.
        Arguments.Require(shortcut.Id.Length > 0, "A shortcut has no id.");
        Sent sent = Arguments.Read(shortcut.Properties, all => all.Get<Sent>());
        return new Shortcut(shortcut.Id, sent.Description, sent.PreferredTrigger);
    }

    private void ForSessionsWith(string id, Action<KeySession> action)
    {
        lock (State.Gate)
        {
            KeySession[] sessions = State.ListSessions<KeySession>();
            string[] bound = [.. sessions.SelectMany(keys => keys.Triggers.Keys).Distinct()];
            if (!bound.Contains(id))
            {
                throw new InvalidOperationException(
                    $"No session has bound the shortcut '{id}'. Those bound are: [{string.Join(", ", bound)}]."
                );
            }

            Array.ForEach(Array.FindAll(sessions, keys => keys.Triggers.ContainsKey(id)), action);
        }
    }

    [DBusDictionary]
    internal sealed record Sent(
        [DBusMember("preferred_trigger")] string? PreferredTrigger,
        [DBusMember("description")] string Description = ""
    );

    private sealed class KeySession(PortalState state, DBusCallContext context) : Session(state, context)
    {
        public Shortcut[] Wanted { get; set; } = [];

        public Dictionary<string, string> Triggers { get; set; } = [];

        public (string Id, Options Properties)[] Describe() =>
            [.. Wanted.Where(shortcut => Triggers.ContainsKey(shortcut.Id)).Select(shortcut => (shortcut.Id, Describe(shortcut)))];

        private Dictionary<string, Variant> Describe(Shortcut shortcut) =>
            new() { ["description"] = shortcut.Description, ["trigger_description"] = Triggers[shortcut.Id] };
    }
}
