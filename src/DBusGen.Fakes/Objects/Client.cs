namespace DBusGen.Fakes.Objects;

/// <summary>A program that has called the daemon, and whose own objects that calls in turn.</summary>
internal sealed class Client(ObjectTree tree, string name, DBusCallContext context)
{
    /// <summary>Its unique name.</summary>
    public string Name => name;

    /// <summary>Runs the action under the gate when the program leaves the bus, or at once if it has left.</summary>
    public void WhenGone(Action cleanUp) =>
        context.CallerGone.Register(() =>
        {
            lock (tree.Gate)
            {
                cleanUp();
            }
        });

    /// <summary>Every failure is a <see cref="DBusException"/>, also when the fake has stopped.</summary>
    public async Task<IReadOnlyList<Variant>> CallAsync(
        ObjectPath path,
        string interfaceName,
        string member,
        TimeSpan timeout,
        params Variant[] arguments
    )
    {
        DBusMessage call = DBusMessage.CreateCall(name, path, interfaceName, member, arguments);
        try
        {
            using DBusMessage reply = await tree.Connection.CallAsync(call, new() { Timeout = timeout }).ConfigureAwait(false);
            return reply.ReadBody();
        }
        catch (ObjectDisposedException error)
        {
            throw new DBusException(DBusErrors.Disconnected, "The fake has stopped.", error);
        }
    }

    /// <summary>Calls a method whose answer is of no interest.</summary>
    public void Tell(ObjectPath path, string interfaceName, string member, params ReadOnlySpan<Variant> arguments) =>
        tree.Send(DBusMessage.CreateCall(name, path, interfaceName, member, arguments) with { Flags = DBusMessageFlags.NoReplyExpected });
}
