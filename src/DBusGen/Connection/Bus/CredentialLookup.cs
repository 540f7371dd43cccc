using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>Finds out who sent a call. It belongs to a link, since a unique name means somebody else on another bus.</summary>
internal sealed class CredentialLookup(ICallChannel link, DBusCredentials? peer, Func<SafeHandle?> openPeerProcess)
{
    // A bus never reuses a unique name, so an entry stays true; the table is emptied when it gets this large.
    private const int MaxEntries = 1024;

    private readonly RankedLock _gate = new(LockRank.Leaf);
    private readonly Dictionary<string, DBusCredentials> _known = [];

    public DBusCredentials? Peer => peer;

    public ValueTask<DBusCredentials> OfCallerAsync(string? sender, CancellationToken cancellationToken)
    {
        // On a bus, the socket's peer is the bus, whose rights are not the caller's.
        if (!link.Context.IsBus || sender is null)
        {
            return new((link.Context.IsBus ? null : peer) ?? new DBusCredentials());
        }

        using (_gate.Enter())
        {
            if (_known.TryGetValue(sender, out DBusCredentials? credentials))
            {
                return new(credentials);
            }
        }

        return new(AskBusAsync(sender, cancellationToken));
    }

    /// <summary>Asks anew each time, since every caller gets a descriptor of its own.</summary>
    public async Task<SafeHandle?> OpenCallerProcessAsync(string? sender, CancellationToken cancellationToken)
    {
        if (!link.Context.IsBus)
        {
            return openPeerProcess();
        }

        return sender is null ? null : await BusCalls.GetProcessHandleAsync(link, sender, cancellationToken).ConfigureAwait(false);
    }

    private async Task<DBusCredentials> AskBusAsync(string sender, CancellationToken cancellationToken)
    {
        DBusCredentials credentials = await BusCalls.GetConnectionCredentialsAsync(link, sender, cancellationToken).ConfigureAwait(false);
        using (_gate.Enter())
        {
            if (_known.Count == MaxEntries)
            {
                _known.Clear();
            }

            if (StandardNames.IsFixed(sender))
            {
                _known[sender] = credentials;
            }

            return credentials;
        }
    }
}
