using DBusGen.Desktop;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

/// <summary>State that outlasts a request. Each portal derives its own kind.</summary>
internal abstract class Session : ClientObject, ISession
{
    protected Session(PortalState state, DBusCallContext context)
        : base(state, context) => View = new FakePortalSession(this);

    public event Action<Options>? Closed;

    public FakePortalSession View { get; }

    /// <summary>Answers the call that asked for this session.</summary>
    public ValueTask<ObjectPath> CreateAsync(Options options, DBusCallContext context)
    {
        string token = Arguments.FindToken(options, "session_handle_token")
            ?? throw new DBusException(Arguments.InvalidArgument, "A session needs a session_handle_token.");
        var request = new Request(State, options, context);
        Export("session", token, new SessionStub(this));

        // The specification says that it is a path, but the portal has always sent a string.
        Dictionary<string, Variant> results = new() { ["session_handle"] = Path.Value };
        return request.ReplyAndThen(() => request.Finish(PortalStatus.Succeeded, results));
    }

    /// <summary>Ends it because one of its requests has failed.</summary>
    public void Abandon()
    {
        if (IsOpen && CanReachClient)
        {
            Closed?.Invoke(new Dictionary<string, Variant>());
        }

        Drop();
    }

    /// <summary>Ends it from the desktop's side.</summary>
    public void End()
    {
        Closed?.Invoke(new Dictionary<string, Variant>());
        Unexport();
    }
}
