namespace DBusGen;

/// <summary>A failure that had no caller to be thrown to.</summary>
public sealed class DBusErrorEventArgs : EventArgs
{
    internal DBusErrorEventArgs(string description, Exception exception)
    {
        Description = description;
        Exception = exception;
    }

    /// <summary>What was going on, as a sentence.</summary>
    public string Description { get; }

    /// <summary>The cause.</summary>
    public Exception Exception { get; }
}
