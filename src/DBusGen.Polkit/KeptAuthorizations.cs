namespace DBusGen.Polkit;

/// <summary>
/// Makes polkit forget passwords that it has kept, as the padlock of a settings dialog does. polkit lets only a program of the same login
/// session do so, and so no system service.
/// </summary>
/// <param name="bus">A connection to the system bus, which stays yours.</param>
public sealed class KeptAuthorizations(DBusConnection bus)
{
    private readonly RevocationsProxy _authority = new(bus, PolkitCheck.BusName, PolkitCheck.Path);

    /// <summary>Revokes one.</summary>
    /// <param name="keptId">A <see cref="PolkitAnswer.KeptId"/>.</param>
    /// <param name="cancellationToken">Ends the wait.</param>
    /// <exception cref="DBusException">It has run out, is another session's, or this program is in no session.</exception>
    public Task RevokeAsync(string keptId, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(keptId);
        return _authority.RevokeTemporaryAuthorizationByIdAsync(keptId, cancellationToken);
    }

    /// <summary>Revokes all of this program's session.</summary>
    /// <exception cref="DBusException">This program is in no session.</exception>
    public async Task RevokeAllAsync(CancellationToken cancellationToken = default)
    {
        // Like polkit, this takes the user's graphical session for a program that has none of its own.
        var session = new OwnSessionProxy(_authority.Connection, "org.freedesktop.login1", "/org/freedesktop/login1/session/auto");
        string id;
        try
        {
            id = await session.Properties.Id.GetAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (DBusException error) when (error.MeansNoMember())
        {
            throw new DBusException(
                DBusErrors.AccessDenied,
                "This program is in no login session, so polkit lets it revoke nothing.",
                error
            );
        }

        await _authority
            .RevokeTemporaryAuthorizationsAsync(("unix-session", new() { ["session-id"] = id }), cancellationToken)
            .ConfigureAwait(false);
    }
}
