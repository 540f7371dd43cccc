using System.ComponentModel;

namespace DBusGen.CompilerServices;

/// <summary>For generated code: the exception classes marked with <see cref="DBusErrorAttribute"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ErrorMap
{
    /// <summary>Creates the exception for an error name, or returns null if it has none.</summary>
    public abstract Exception? CreateException(string errorName, string message);

    /// <summary>Gets the error name of an exception, or null if it has none.</summary>
    public abstract string? GetErrorName(Exception exception);
}
