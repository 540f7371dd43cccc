using DBusGen.Fakes.PolkitWire;
using DBusGen.Polkit;

namespace DBusGen.Fakes;

/// <summary>
/// polkit, for a service that uses <see cref="PolkitPolicy"/> or <see cref="PolkitCallExtensions"/>. An action that the test has not named
/// counts as not installed. Root is a user like any other, so that a test has the same result whoever runs it. A restart keeps the rules,
/// and closes the prompts.
/// </summary>
public sealed class FakePolkit : FakeService
{
    private readonly Authority _authority = new();

    private FakePolkit(string address, DBusConnectionOptions? options)
        : base(address, options, "org.freedesktop.PolicyKit1") { }

    /// <summary>What has been asked so far, oldest first.</summary>
    public IReadOnlyList<FakePolkitCheck> Checks => [.. _authority.Checks];

    /// <summary>Decides before the rules do, as a script that looks at the details would. Null passes the check on.</summary>
    internal Func<FakePolkitCheck, PolkitResult?>? Script
    {
        set => _authority.Rules.Script = value;
    }

    /// <summary>Starts a polkit that has no actions.</summary>
    /// <param name="address">The address of the test's bus.</param>
    /// <param name="options">For the fake's own connection.</param>
    public static Task<FakePolkit> StartAsync(string address, DBusConnectionOptions? options = null) =>
        LaunchAsync(new FakePolkit(address, options));

    /// <summary>Authorizes an action.</summary>
    /// <param name="action">The action's id.</param>
    /// <param name="userId">
    /// The user that the rule is for, or null for all who have no rule of their own. A user with neither rule is denied.
    /// </param>
    public void Allow(string action, uint? userId = null) => _authority.SetRule(action, userId, PolkitResult.Authorized);

    /// <summary>Refuses an action.</summary>
    /// <inheritdoc cref="Allow" path="/param"/>
    public void Deny(string action, uint? userId = null) => _authority.SetRule(action, userId, PolkitResult.Denied);

    /// <summary>Makes an action need a password each time. A check that allows a prompt then waits until the test answers it.</summary>
    /// <inheritdoc cref="Allow" path="/param"/>
    public void Challenge(string action, uint? userId = null) => _authority.SetRule(action, userId, PolkitResult.NeedsAuthentication);

    /// <summary>
    /// Makes an action need a password once, as <c>auth_admin_keep</c> does. That then covers the user, whatever the details, until it is
    /// revoked or the fake stops.
    /// </summary>
    /// <inheritdoc cref="Allow" path="/param"/>
    public void ChallengeOnce(string action, uint? userId = null) =>
        _authority.SetRule(action, userId, PolkitResult.NeedsAuthentication, keeps: true);

    /// <summary>Gives each check that has opened a prompt in turn, and waits if the next has yet to come.</summary>
    /// <exception cref="ObjectDisposedException">The fake was disposed, and there are no more.</exception>
    public Task<FakePolkitCheck> NextPromptAsync(CancellationToken cancellationToken = default) =>
        _authority.Prompts.NextAsync(cancellationToken);

    private protected override void OnStarting(DBusConnection connection) =>
        connection.Export("/org/freedesktop/PolicyKit1/Authority", new AuthorityStub(_authority));

    private protected override void OnStopped()
    {
        _authority.CancelAll();
        _authority.Kept.Revoke(null, null);
    }

    private protected override void OnDisposed() => _authority.Prompts.End();
}
