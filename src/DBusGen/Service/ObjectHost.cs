using System.Runtime.CompilerServices;
using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The service side of a connection: finds each call's handler, and sends the exported objects' signals.</summary>
internal sealed class ObjectHost : ICallDispatcher
{
    private readonly ConditionalWeakTable<SynchronizationContext, Lane> _contextLanes = [];

    public ObjectHost(DBusConnection connection)
    {
        Connection = connection;
        Outbox = new Outbox(connection);
        Authorizations = new AuthorizationQueue(this);
    }

    public DBusConnection Connection { get; }

    public ObjectTree Tree { get; } = new();

    public Outbox Outbox { get; }

    /// <summary>Guards the exports' cancellation tokens. They share it, since there can be very many of them.</summary>
    public RankedLock TokenGate { get; } = new(LockRank.Export);

    public VacatedPaths Vacated { get; } = new();

    public AuthorizationQueue Authorizations { get; }

    /// <summary>
    /// Becomes true before closing disposes the exports, so that an export added too late for that sees it and ends itself.
    /// </summary>
    public bool IsClosed => Connection.IsDisposed || Connection.State == DBusConnectionState.Closed;

    public IEnumerable<Lane> ContextLanes
    {
        get
        {
            foreach ((_, Lane lane) in _contextLanes)
            {
                yield return lane;
            }
        }
    }

    public Lane LaneFor(SynchronizationContext? context) =>
        context is null ? Connection.Intake.Lane : _contextLanes.GetValue(context, CreateLane);

    /// <summary>Goes on with a call, in its export's lane, if the export's hook allows it. It starts in the call lane.</summary>
    public void Admit(
        IncomingCall call,
        Registration registration,
        DBusAccessKind kind,
        string interfaceName,
        string member,
        Action<IncomingCall> proceed
    )
    {
        Export export = registration.Export;
        Authorizations.Require(call, registration, kind, interfaceName, member, export.HasContext ? MoveToContext : proceed);

        void MoveToContext(IncomingCall allowed) => export.Lane.Enqueue(new CallOnContext(export, allowed, proceed));
    }

    public void Dispatch(IncomingCall call)
    {
        if (Authorizations.TryHoldBack(call))
        {
            return;
        }

        using var scope = new DispatchScope(this);
        TreeMatch match = Tree.Find(call.Frame[HeaderField.Path]);
        Registration[] registrations = match.Node?.Registrations is { Length: > 0 } exported ? exported : match.Resolve(call.Frame.Path);
        call.ThrowIfLeaving();
        foreach (Registration registration in registrations)
        {
            MethodDescriptor[] methods = registration.Stub.Contract.Methods;
            for (int i = 0; i < methods.Length; i++)
            {
                if (call.TryBind(methods[i]))
                {
                    Invoke(call, registration, i);
                    return;
                }
            }
        }

        DispatchStandard(call, match, registrations);
    }

    public void FlushChanges() => Outbox.Flush();

    public bool TryFlushChanges() => Outbox.TryFlush();

    public void ReadForwardedChanges() => Outbox.Forwarded.ReadThoseOfThisThread();

    public void Close()
    {
        foreach (Export export in Tree.ListExports())
        {
            try
            {
                export.Dispose();
            }
            catch (Exception error)
            {
                Connection.Errors.Report($"Unexporting {export.Path} failed.", error);
            }
        }
    }

    public static DBusException UnknownInterface(IncomingCall call, string name) =>
        new(DBusErrors.UnknownInterface, $"The object {call.Frame.Path} has no interface {DisplayText.Quote(name)}.");

    public static bool HasInterface(TreeMatch match, Registration[] registrations, string name)
    {
        foreach (Registration registration in registrations)
        {
            if (registration.Stub.Contract.Has(name))
            {
                return true;
            }
        }

        return name is StandardNames.Peer or StandardNames.Introspectable or StandardNames.Properties
            || (name == StandardNames.ObjectManager && match.Node?.Manager is not null);
    }

    private static DBusException Unknown(IncomingCall call, TreeMatch match, Registration[] registrations)
    {
        if (registrations.Length == 0 && match.Node?.Manager is null)
        {
            return call.UnknownObject();
        }

        return call.Frame.Text(HeaderField.Interface) is { } name && !HasInterface(match, registrations, name)
            ? UnknownInterface(call, name)
            : call.UnknownMethod();
    }

    private static Lane CreateLane(SynchronizationContext context)
    {
        var lane = new Lane(context);
        lane.FindContextThread();
        return lane;
    }

    private void Call(IncomingCall call, DBusStubBase stub, int method)
    {
        using HandlerRun.Scope run = Outbox.BeginHandler(call);
        stub.Call(method, call);
    }

    private void Invoke(IncomingCall call, Registration registration, int method)
    {
        call.Enter(registration.Export, registration.Path, registration.Stub.Contract.Errors);
        if (registration.Export.AdmitsAtOnce)
        {
            Call(call, registration.Stub, method);
        }
        else
        {
            InvokeIfAllowed(call, registration, method);
        }
    }

    private void InvokeIfAllowed(IncomingCall call, Registration registration, int method)
    {
        MethodDescriptor descriptor = registration.Stub.Contract.Methods[method];
        Admit(call, registration, DBusAccessKind.CallMethod, descriptor.Interface, descriptor.Name, call =>
            Call(call, registration.Stub, method)
        );
    }

    private void DispatchStandard(IncomingCall call, TreeMatch match, Registration[] registrations)
    {
        ManagerExport? manager = match.Node?.Manager;
        bool isObject = registrations.Length > 0 || manager is not null;
        if (manager is not null && call.TryBind(StandardMembers.GetManagedObjects))
        {
            manager.ListObjects(call);
        }
        else if (
            match.Handler is { } handler
            && !(isObject && call.Frame.Text(HeaderField.Interface) is { } name && HasInterface(match, registrations, name))
        )
        {
            handler.Handle(call);
        }
        else if (call.TryBind(StandardMembers.Introspect))
        {
            HashSet<string> children = Tree.ListChildren(call.Frame.Path, match);
            call.ThrowIfLeaving();
            if (!isObject && children.Count == 0 && match.Node is null)
            {
                throw call.UnknownObject();
            }

            call.Return(IntrospectionReply.Write(registrations, manager is not null, children), static (writer, xml) =>
                writer.WriteString(xml)
            );
        }
        else if (!(isObject && PropertiesInterface.TryAnswer(this, call, match, registrations)) && !PeerInterface.TryAnswer(call))
        {
            throw Unknown(call, match, registrations);
        }
    }
}
