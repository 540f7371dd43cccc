using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

internal sealed class ScreenshotService : PortalService, IScreenshot
{
    public ScreenshotService(PortalState state)
        : base(state, version: 2) => Stub = new ScreenshotStub(this);

    protected override ScreenshotStub Stub { get; }

    public ValueTask<ObjectPath> ScreenshotAsync(string parent, Options options, DBusCallContext context)
    {
        Sent sent = Arguments.Read(options, all => all.Get<Sent>());
        var request = new Request(State, options, context);
        return request.ReplyAndShow(new FakeScreenshotDialog(request, parent, sent.Interactive && Version >= 2));
    }

    public ValueTask<ObjectPath> PickColorAsync(string parent, Options options, DBusCallContext context)
    {
        var request = new Request(State, options, context);
        return request.ReplyAndShow(new FakeColorDialog(request, parent));
    }

    [DBusDictionary(Lenient = true)]
    internal sealed record Sent([DBusMember("interactive")] bool Interactive = false);
}
