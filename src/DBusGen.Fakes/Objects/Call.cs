namespace DBusGen.Fakes.Objects;

/// <summary>A client's call, which can be answered at any point between the signals that it causes.</summary>
internal sealed class Call(ObjectTree tree, DBusMessage message, DBusCallContext context)
{
    public IReadOnlyList<Variant> Arguments { get; } = message.ReadBody();

    public Client Client { get; } = new(tree, message.Sender!, context);

    public void Reply(params ReadOnlySpan<Variant> values) => Answer(message.CreateReturn(values));

    public void Fail(DBusException error) => Answer(message.CreateError(error.ErrorName, error.Message));

    private void Answer(DBusMessage answer)
    {
        if (!message.Flags.HasFlag(DBusMessageFlags.NoReplyExpected))
        {
            tree.Send(answer);
        }
    }
}
