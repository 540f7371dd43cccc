namespace DBusGen.Desktop;

/// <summary>The keyring stayed locked: the user dismissed its prompt, or none could be shown. The secret may well exist.</summary>
[DBusError(Name)]
public sealed class SecretLockedException : DBusException
{
    internal const string Name = "org.freedesktop.Secret.Error.IsLocked";

    /// <summary>Creates the error.</summary>
    public SecretLockedException(string message)
        : base(Name, message) { }
}
