using DBusGen.Desktop;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

internal sealed class InhibitService : PortalService, IInhibit
{
    private const InhibitKinds AllKinds = InhibitKinds.Logout | InhibitKinds.UserSwitch | InhibitKinds.Suspend | InhibitKinds.Idle;
    private const int MaxReasonLength = 256;

    private readonly List<FakeInhibition> _held = [];
    private volatile InhibitKinds _refused;

    public InhibitService(PortalState state)
        : base(state, version: 3) => Stub = new InhibitStub(this);

    public Arrivals<FakeInhibition> Arrivals { get; } = new(nameof(FakePortals));

    public InhibitKinds Refused
    {
        get => _refused;
        set => _refused = value;
    }

    protected override InhibitStub Stub { get; }

    public FakeInhibition[] ListHeld()
    {
        lock (State.Gate)
        {
            _held.RemoveAll(static inhibition => inhibition.Released.IsCompleted);
            return [.. _held];
        }
    }

    public ValueTask<ObjectPath> InhibitAsync(string parent, InhibitKinds kinds, Options options, DBusCallContext context)
    {
        Arguments.Require((kinds & ~AllKinds) == 0, $"{kinds} is not something to inhibit.");

        var request = new Request(State, options, context);
        if ((kinds & Refused) != 0)
        {
            return request.ReplyAndThen(() => request.Respond(PortalStatus.Ended));
        }

        // It is listed before the reply, so that a test sees it as soon as the application's call has returned.
        var inhibition = new FakeInhibition(kinds, ReadReason(options), request.Dropped);
        lock (State.Gate)
        {
            _held.Add(inhibition);
            Arrivals.Add(inhibition);
        }

        return request.ReplyAndThen(() => request.Respond(PortalStatus.Succeeded));
    }

    /// <summary>The portal drops a reason that it does not accept, and tells nobody.</summary>
    private static string ReadReason(Options options) =>
        options.TryGetValue("reason", out Variant value)
        && value.TryGet<string>(out var reason)
        && reason.EnumerateRunes().Count() <= MaxReasonLength
            ? reason
            : "";
}
