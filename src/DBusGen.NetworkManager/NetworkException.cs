namespace DBusGen.NetworkManager;

/// <summary>An error from NetworkManager. Its text never holds a password.</summary>
public sealed class NetworkException : DBusException
{
    /// <summary>Creates an error.</summary>
    public NetworkException(NetworkError error, string message)
        : this(error, message, null) { }

    internal NetworkException(NetworkError error, string message, DBusException? cause)
        : base(cause?.ErrorName ?? DBusErrors.Failed, message, cause) => Error = error;

    /// <summary>What went wrong.</summary>
    public NetworkError Error { get; }

    /// <summary>For <see cref="NetworkError.NotPermitted"/>, the action that a polkit rule has to allow, if that could be found out.</summary>
    public string? PolkitAction { get; internal init; }
}
