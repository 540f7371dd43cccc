using System.IO.Pipes;
using System.Security.Cryptography;

namespace DBusGen.Desktop;

/// <summary>A key of the application's own from the user's keyring, with which to encrypt its data. A sandbox needs no permission for it.</summary>
/// <param name="connection">The session bus.</param>
public sealed class SecretPortal(DBusConnection connection) : Portal(connection, "Secret")
{
    // Keyrings give 64 bytes. This much fits into any pipe, so the writer never waits for us.
    private const int MaxLength = 4096;

    private static readonly TimeSpan LongestWrite = TimeSpan.FromSeconds(25);

    private SecretPortalProxy Proxy => new(Connection, BusName, Path);

    /// <summary>Gives the key, which stays the same from run to run. Its length is not promised, so derive your keys from it.</summary>
    /// <param name="cancellationToken">Ends the wait, as for the user to unlock the keyring.</param>
    /// <exception cref="DBusException"><c>NotSupported</c> if the portals do not know the application's id.</exception>
    public async Task<PortalResult<Secret>> RetrieveAsync(CancellationToken cancellationToken = default)
    {
        await RequirePortalAsync(cancellationToken).ConfigureAwait(false);
        AppRegistration.Of(Connection).RequireId("The Secret portal");
        using var pipe = new AnonymousPipeServerStream(PipeDirection.In);
        PortalStatus status;
        using (SafeHandle writingEnd = pipe.ClientSafePipeHandle)
        {
            var response = await PortalRequest
                .SendAsync(Proxy, sent => Proxy.RetrieveSecretAsync(writingEnd, sent), cancellationToken)
                .ConfigureAwait(false);
            status = response.Status;
        }

        return status == PortalStatus.Succeeded ? await ReadAsync(pipe, cancellationToken).ConfigureAwait(false) : new(status);
    }

    private async Task<PortalResult<Secret>> ReadAsync(Stream pipe, CancellationToken cancellationToken)
    {
        using var deadline = new CancellationTokenSource(LongestWrite, Connection.TimeProvider);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, cancellationToken);
        byte[] buffer = GC.AllocateArray<byte>(MaxLength, pinned: true);
        try
        {
            int length = await pipe.ReadAtLeastAsync(buffer, MaxLength, throwOnEndOfStream: false, either.Token).ConfigureAwait(false);
            return length == 0 ? new(PortalStatus.Ended) : new(Secret.FromBytes(buffer.AsSpan(0, length)));
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            throw new DBusException(DBusErrors.NoReply, "The keyring has agreed to give the key, but has not finished writing it.");
        }
        finally
        {
            CryptographicOperations.ZeroMemory(buffer);
        }
    }
}
