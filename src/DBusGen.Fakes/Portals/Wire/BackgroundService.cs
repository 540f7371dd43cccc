using DBusGen.Desktop;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

internal sealed class BackgroundService : PortalService, IBackground
{
    private volatile string[]? _autostart;
    private volatile bool _isAllowed = true;

    public BackgroundService(PortalState state)
        : base(state, version: 2) => Stub = new BackgroundStub(this);

    public string[]? Autostart => _autostart;

    public bool IsAllowed
    {
        get => _isAllowed;
        set => _isAllowed = value;
    }

    protected override BackgroundStub Stub { get; }

    public ValueTask<ObjectPath> RequestBackgroundAsync(string parent, Options options, DBusCallContext context)
    {
        Sent sent = Arguments.Read(options, all => all.Get<Sent>());
        var request = new Request(State, options, context);
        bool isAllowed = IsAllowed;
        bool starts = isAllowed && sent.Autostart;
        _autostart = starts ? sent.Command ?? [] : null;
        Dictionary<string, Variant> results = new() { ["background"] = isAllowed, ["autostart"] = starts };
        return request.ReplyAndThen(() => request.Finish(isAllowed ? PortalStatus.Succeeded : PortalStatus.Cancelled, results));
    }

    // Only a test that runs in a sandbox gets here, and the fake has no list of applications to show it in.
    public void SetStatus(Options options) { }

    [DBusDictionary]
    internal sealed record Sent([DBusMember("commandline")] string[]? Command, [DBusMember("autostart")] bool Autostart = false);
}
