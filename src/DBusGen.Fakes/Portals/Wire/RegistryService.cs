using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

internal sealed class RegistryService : PortalService, IRegistry
{
    public RegistryService(PortalState state)
        : base(state, version: 1) => Stub = new RegistryStub(this);

    protected override RegistryStub Stub { get; }

    public void Register(string appId, Options options, DBusCallContext context)
    {
        lock (State.Gate)
        {
            if (!State.AppIds.TryAdd(context.Sender!, appId))
            {
                const string Message = "This connection has already registered, or used a portal.";
                throw new DBusException("org.freedesktop.portal.Error.Failed", Message);
            }
        }
    }
}
