namespace DBusGen;

/// <summary>A D-Bus error: thrown by a call that failed, or by a service to answer with that error.</summary>
/// <example>
/// <code>
/// try
/// {
///     await player.SeekAsync(5);
/// }
/// catch (DBusException error) when (error.ErrorName == DBusErrors.ServiceUnknown)
/// {
///     Console.WriteLine("The player is not running.");
/// }
/// </code>
/// </example>
public class DBusException : Exception
{
    /// <summary>Creates an error.</summary>
    /// <param name="errorName">The error's name, such as one of <see cref="DBusErrors"/>.</param>
    /// <param name="message">The text that the caller sees.</param>
    /// <param name="innerException">The local cause. It is never sent.</param>
    /// <exception cref="ArgumentException">The name is not a valid error name.</exception>
    public DBusException(string errorName, string message, Exception? innerException = null)
        : base(message, innerException)
    {
        ErrorName = DBusNames.RequireErrorName(errorName);
    }

    /// <summary>The error's name, such as <c>org.freedesktop.DBus.Error.Failed</c>.</summary>
    public string ErrorName { get; }

    /// <summary>The error's arguments after its message. Most errors have none.</summary>
    public IReadOnlyList<Variant> ExtraBody { get; init; } = [];

    /// <summary>
    /// Why a call got no reply. It is null for other errors, and for a <see cref="DBusErrors.NoReply"/> that the service itself answered with.
    /// </summary>
    public DBusNoReplyReason? NoReplyReason
    {
        // A library's own exception may wrap the call's.
        get => field ?? (ErrorName == DBusErrors.NoReply ? (InnerException as DBusException)?.NoReplyReason : null);
        internal set;
    }

    /// <inheritdoc/>
    public override string ToString() => $"[{ErrorName}] {base.ToString()}";
}
