using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>Answers what a handler asks about its caller. That is a link, or a test that calls the handler directly.</summary>
internal interface ICallerDirectory
{
    /// <summary>The <c>DBusConnection</c> on which the call came.</summary>
    object? Connection { get; }

    CancellationToken WhenGone(string? caller);

    ValueTask<DBusCredentials> GetCredentialsAsync(string? caller, CancellationToken cancellationToken);

    Task<SafeHandle?> OpenProcessAsync(string? caller, CancellationToken cancellationToken);
}
