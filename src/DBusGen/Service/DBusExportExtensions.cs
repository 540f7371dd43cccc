namespace DBusGen;

/// <summary>Puts objects on a connection. Dispose what a method returns to take them off again.</summary>
/// <example>
/// <code>
/// using var export = bus.Export("/org/example/Player", new PlayerStub(new Player()));
/// await bus.RequestNameAsync("org.example.Player");
/// </code>
/// </example>
public static class DBusExportExtensions
{
    /// <summary>Exports an interface at a path, beside any others there.</summary>
    /// <exception cref="InvalidOperationException">The path already has that interface.</exception>
    public static DBusRegistration Export(
        this DBusConnection connection,
        ObjectPath path,
        DBusStubBase stub,
        DBusExportOptions? options = null
    ) => Export(connection, path, [stub ?? throw new ArgumentNullException(nameof(stub))], options);

    /// <summary>Exports several interfaces at a path, so that callers and object managers see them appear together.</summary>
    /// <exception cref="InvalidOperationException">The path already has one of those interfaces.</exception>
    public static DBusRegistration Export(
        this DBusConnection connection,
        ObjectPath path,
        IEnumerable<DBusStubBase> stubs,
        DBusExportOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(stubs);
        return new StubExport(HostOf(connection, path), path, stubs, options).Open();
    }

    /// <summary>Serves the objects at and below a path on demand. Objects exported one by one take precedence.</summary>
    /// <param name="connection">The connection.</param>
    /// <param name="root">The top of the subtree.</param>
    /// <param name="resolve">
    /// Gives a path's interfaces for one call, or null if there is no such object. Their C# events are not forwarded.
    /// </param>
    /// <param name="listChildren">Gives the names directly below a path, for introspection and object managers.</param>
    /// <param name="options">Applies to every object of the subtree.</param>
    public static DBusRegistration ExportSubtree(
        this DBusConnection connection,
        ObjectPath root,
        Func<ObjectPath, IEnumerable<DBusStubBase>?> resolve,
        Func<ObjectPath, IEnumerable<string>>? listChildren = null,
        DBusExportOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(resolve);
        return new SubtreeExport(HostOf(connection, root), root, resolve, listChildren, options).Open();
    }

    /// <summary>
    /// Exports <c>org.freedesktop.DBus.ObjectManager</c>, which lists the objects below the path and announces their coming and going.
    /// </summary>
    public static DBusRegistration ExportObjectManager(this DBusConnection connection, ObjectPath path) =>
        new ManagerExport(HostOf(connection, path), path).Open();

    /// <summary>Handles, as messages, the calls to a path that no exported interface takes.</summary>
    /// <param name="connection">The connection.</param>
    /// <param name="path">The object.</param>
    /// <param name="handler">
    /// Returns the reply, throws an error, or returns null and answers later by itself. The call is disposed when it ends.
    /// </param>
    /// <param name="includeSubtree">Also handles the paths below, unless something nearer is exported.</param>
    public static DBusRegistration ExportHandler(
        this DBusConnection connection,
        ObjectPath path,
        Func<DBusMessage, DBusCallContext, ValueTask<DBusMessage?>> handler,
        bool includeSubtree = false
    )
    {
        ArgumentNullException.ThrowIfNull(handler);
        return new HandlerExport(HostOf(connection, path), path, handler, includeSubtree).Open();
    }

    private static ObjectHost HostOf(DBusConnection connection, ObjectPath path)
    {
        ArgumentNullException.ThrowIfNull(connection);
        StandardNames.RequireSendable(path, nameof(path));
        connection.ThrowIfDisposed();
        return connection.Intake.GetDispatcher(connection, static owner => new ObjectHost(owner));
    }
}
