namespace DBusGen.Desktop;

/// <summary>The user's trash.</summary>
/// <param name="connection">The session bus.</param>
public sealed class TrashPortal(DBusConnection connection) : Portal(connection, "Trash")
{
    private const uint Moved = 1;

    /// <summary>Moves a file or folder to the trash.</summary>
    /// <param name="path">Its path.</param>
    /// <param name="cancellationToken">Cancels the wait.</param>
    /// <exception cref="IOException">It does not exist, is a symbolic link, or was not moved.</exception>
    public async Task TrashAsync(string path, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        string fullPath = System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(path));
        if (new FileInfo(fullPath).LinkTarget is not null)
        {
            throw new IOException($"'{fullPath}' is a symbolic link. The portal would move its target to the trash.");
        }

        using SafeHandle file = FilePaths.OpenToProveAccess(fullPath);
        await RequirePortalAsync(cancellationToken).ConfigureAwait(false);
        await PrepareUseAsync(cancellationToken).ConfigureAwait(false);
        if (await new TrashPortalProxy(Connection, BusName, Path).TrashFileAsync(file, cancellationToken).ConfigureAwait(false) != Moved)
        {
            throw new IOException(
                $"The portal has not moved '{fullPath}' to the trash, and gives no reason. It may be read-only, or on a file system with no trash."
            );
        }
    }
}
