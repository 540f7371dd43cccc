using DBusGen.Desktop;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

internal sealed class NetworkService : PortalService, INetworkMonitor
{
    private volatile NetworkStatus _status = new(IsAvailable: true, IsMetered: false, NetworkReach.Internet);

    public NetworkService(PortalState state)
        : base(state, version: 3) => Stub = new NetworkMonitorStub(this);

    public event Action? Changed;

    protected override NetworkMonitorStub Stub { get; }

    public void Set(NetworkStatus status)
    {
        _status = status;
        Changed?.Invoke();
    }

    public Options GetStatus(DBusCallContext context)
    {
        State.NoteClient(context);
        (bool isAvailable, bool isMetered, NetworkReach reach) = _status;
        return new Dictionary<string, Variant>
        {
            ["available"] = isAvailable,
            ["metered"] = isMetered,
            ["connectivity"] = (uint)reach,
        };
    }

    public bool CanReach(string host, uint port, DBusCallContext context)
    {
        State.NoteClient(context);
        return _status.IsAvailable;
    }
}
