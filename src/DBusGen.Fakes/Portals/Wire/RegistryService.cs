using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

internal sealed class RegistryService : PortalService, IRegistry
{
    private const string Failed = "org.freedesktop.portal.Error.Failed";

    public RegistryService(PortalState state)
        : base(state, version: 1) => Stub = new RegistryStub(this);

    public bool HasDesktopFiles { get; set; } = true;

    protected override RegistryStub Stub { get; }

    public void Register(string appId, Options options, DBusCallContext context)
    {
        lock (State.Gate)
        {
            if (!HasDesktopFiles)
            {
                throw new DBusException(Failed, $"There is no {appId}.desktop.");
            }

            if (!State.AppIds.TryAdd(context.Sender!, appId))
            {
                throw new DBusException(Failed, "This connection has already registered, or used a portal.");
            }
        }
    }
}
