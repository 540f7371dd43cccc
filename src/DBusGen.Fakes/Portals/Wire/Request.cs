using DBusGen.Desktop;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

/// <summary>One call to a portal, from its reply to its response.</summary>
internal sealed class Request : ClientObject, IRequest
{
    private readonly RequestStub _stub;

    public Request(PortalState state, Options options, DBusCallContext context)
        : base(state, context)
    {
        _stub = new RequestStub(this);
        Export("request", Arguments.FindToken(options, "handle_token") ?? "t", _stub);
    }

    // It goes only to the client, through the stub.
    event Action<PortalStatus, Options> IRequest.Response
    {
        add { }
        remove { }
    }

    /// <summary>Runs when it ends in any other way than by success.</summary>
    public Action? OnFailure { get; set; }

    /// <summary>What it responds with when there are no results.</summary>
    public Options EmptyResults { get; init; } = new Dictionary<string, Variant>();

    /// <summary>Gives the method's result, and runs the action under the gate once that has been sent.</summary>
    public ValueTask<ObjectPath> ReplyAndThen(Action action)
    {
        return new(new ReplyFirst(Path, RunUnderGate), token: 0);

        void RunUnderGate()
        {
            lock (State.Gate)
            {
                action();
            }
        }
    }

    public ValueTask<ObjectPath> ReplyAndShow(FakePortalDialog dialog) => ReplyAndThen(() => State.Show(dialog));

    /// <summary>Responds and stays open, as an inhibition does.</summary>
    public void Respond(PortalStatus status, Options? results = null)
    {
        if (IsOpen)
        {
            _stub.EmitResponseTo(Client, status, results ?? EmptyResults);
        }
    }

    public void Finish(PortalStatus status, Options? results = null)
    {
        Respond(status, results);
        Unexport();
        if (status != PortalStatus.Succeeded)
        {
            OnFailure?.Invoke();
        }
    }

    protected override void OnDropped() => OnFailure?.Invoke();
}
