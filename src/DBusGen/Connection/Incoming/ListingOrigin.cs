using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>The origin of one <c>GetAll</c> or <c>GetManagedObjects</c>, whose identity tells that listing from others.</summary>
internal sealed class ListingOrigin(ICallerDirectory link) : ICallerDirectory
{
    public object? Connection => link.Connection;

    public CancellationToken WhenGone(string? caller) => link.WhenGone(caller);

    public ValueTask<DBusCredentials> GetCredentialsAsync(string? caller, CancellationToken cancellationToken) =>
        link.GetCredentialsAsync(caller, cancellationToken);

    public Task<SafeHandle?> OpenProcessAsync(string? caller, CancellationToken cancellationToken) =>
        link.OpenProcessAsync(caller, cancellationToken);
}
