namespace DBusGen;

/// <summary>Received bytes break a rule of the D-Bus specification.</summary>
public sealed class DBusProtocolException : DBusException
{
    internal DBusProtocolException(string rule, int offset)
        : base(DBusErrors.InconsistentMessage, $"Invalid D-Bus data at byte {offset}: {rule}.")
    {
        Rule = rule;
        Offset = offset;
    }

    /// <summary>The rule that was broken, in words.</summary>
    public string Rule { get; }

    /// <summary>Where, counted from the start of the message, or of the bytes given to a <see cref="DBusReader"/>.</summary>
    public int Offset { get; }
}
