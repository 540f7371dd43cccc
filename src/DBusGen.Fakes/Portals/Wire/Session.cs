using DBusGen.Desktop;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

/// <summary>State that outlasts a request. Each portal derives its own kind.</summary>
internal abstract class Session : ClientObject, ISession
{
    private readonly SessionStub _stub;

    protected Session(PortalState state, DBusCallContext context)
        : base(state, context)
    {
        _stub = new SessionStub(this);
        View = new FakePortalSession(this);
    }

    // It goes only to the client, through the stub.
    event Action<Options> ISession.Closed
    {
        add { }
        remove { }
    }

    public FakePortalSession View { get; }

    /// <summary>Answers the call that asked for this session.</summary>
    public ValueTask<ObjectPath> CreateAsync(Options options, DBusCallContext context)
    {
        string token = Arguments.FindToken(options, "session_handle_token")
            ?? throw new DBusException(Arguments.InvalidArgument, "A session needs a session_handle_token.");
        var request = new Request(State, options, context);
        Export("session", token, _stub);

        // The specification says that it is a path, but the portal has always sent a string.
        Dictionary<string, Variant> results = new() { ["session_handle"] = Path.Value };
        return request.ReplyAndThen(() => request.Finish(PortalStatus.Succeeded, results));
    }

    /// <summary>Ends it from the desktop's side.</summary>
    public void End()
    {
        _stub.EmitClosedTo(Client, new Dictionary<string, Variant>());
        Unexport();
    }
}
