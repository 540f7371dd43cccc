using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>The service side of a connection: finds each call's handler, and sends the exported objects' signals.</summary>
internal sealed class ObjectHost : ICallDispatcher
{
    public ObjectHost(DBusConnection connection)
    {
        Connection = connection;
        Changes = new ChangeBatcher(this);
        Authorizations = new AuthorizationQueue(this);
    }

    public DBusConnection Connection { get; }

    public ObjectTree Tree { get; } = new();

    public ChangeBatcher Changes { get; }

    public AuthorizationQueue Authorizations { get; }

    public void Dispatch(IncomingCall call)
    {
        if (Authorizations.TryHoldBack(call))
        {
            return;
        }

        using ChangeBatcher.HandlerScope scope = Changes.EnterHandler();
        TreeMatch match = Tree.Find(call.Frame[HeaderField.Path]);
        Registration[] registrations = match.Node?.Registrations is { Length: > 0 } exported ? exported : match.Resolve(call.Frame.Path);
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

    public void FlushChanges() => Changes.Flush();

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

        Changes.Flush();
    }

    /// <summary>
    /// Sends a signal. Being disconnected is not the fault of whoever raised the event, so that is reported instead of thrown.
    /// </summary>
    public void Emit<T>(SignalDescriptor signal, byte[] objectFields, T value, WriteValue<T> write)
    {
        var message = OutgoingMessage.Begin(DBusMessageType.Signal, DBusMessageFlags.NoReplyExpected, objectFields, signal.Fields);
        try
        {
            write(message.Writer, value);
            Send(signal, ref message);
        }
        finally
        {
            message.Dispose();
        }
    }

    public static DBusException UnknownInterface(IncomingCall call, string name) =>
        new(DBusErrors.UnknownInterface, $"The object {call.Frame.Path} has no interface {DisplayText.Quote(name)}.");

    public static bool HasInterface(TreeMatch match, Registration[] registrations, string name) =>
        name is StandardNames.Peer or StandardNames.Introspectable or StandardNames.Properties
        || (name == StandardNames.ObjectManager && match.Node?.Manager is not null)
        || Array.Exists(registrations, registration => registration.Stub.Contract.Has(name));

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

    private void Invoke(IncomingCall call, Registration registration, int method)
    {
        call.Enter(registration.Export, registration.Path, registration.Stub.Contract.Errors);
        if (registration.Export.Authorize is null)
        {
            registration.Stub.Call(method, call);
        }
        else
        {
            InvokeIfAllowed(call, registration, method);
        }
    }

    private void InvokeIfAllowed(IncomingCall call, Registration registration, int method)
    {
        MethodDescriptor descriptor = registration.Stub.Contract.Methods[method];
        Authorizations.Require(call, registration, DBusAccessKind.CallMethod, descriptor.Interface, descriptor.Name, call =>
            registration.Stub.Call(method, call)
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
            call.Return(
                isObject || children.Count > 0 || match.Node is not null
                    ? IntrospectionText.Write(registrations, manager is not null, children)
                    : throw call.UnknownObject(),
                static (writer, xml) => writer.WriteString(xml)
            );
        }
        else if (!(isObject && PropertiesInterface.TryAnswer(call, match, registrations)) && !PeerInterface.TryAnswer(call))
        {
            throw Unknown(call, match, registrations);
        }
    }

    private void Send(SignalDescriptor signal, ref OutgoingMessage message)
    {
        try
        {
            Connection.Link.Send(ref message, SendMode.Wait);
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.Disconnected)
        {
            if (!Connection.IsDisposed)
            {
                Connection.Errors.Report($"The signal {signal.Interface}.{signal.Name} was not sent.", error);
            }
        }
    }
}
