namespace DBusGen.Testing.Memory;

/// <summary>One of the bus's own methods.</summary>
/// <param name="Interface">Its interface.</param>
/// <param name="Name">Its name.</param>
/// <param name="In">The signature of its arguments.</param>
/// <param name="Out">The signature of its results.</param>
/// <param name="Answer">Gives the results, or null if it sees to the reply itself. It throws a <see cref="DBusException"/> to refuse.</param>
internal sealed record BusMethod(string Interface, string Name, string In, string Out, Func<BusCall, Variant[]?> Answer);

/// <summary>A call of one of the bus's own methods, whose arguments have the right types.</summary>
internal sealed class BusCall(Envelope envelope)
{
    public Envelope Envelope => envelope;

    public Peer Caller => envelope.Origin!;

    public IReadOnlyList<Variant> Arguments { get; } = envelope.Message.ReadBody();

    /// <summary>The first argument, which for most methods is a name.</summary>
    public string Text => Arguments[0].GetString();
}
