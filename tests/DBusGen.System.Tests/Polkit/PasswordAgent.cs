using Identity = (string Kind, System.Collections.Generic.Dictionary<string, DBusGen.Variant> Details);

namespace DBusGen.SystemTests.Polkit;

[DBusInterface("org.freedesktop.PolicyKit1.AuthenticationAgent", Generate = DBusGenerate.Stub)]
internal interface IPasswordAgent
{
    Task BeginAuthenticationAsync(
        string action,
        string message,
        string icon,
        Dictionary<string, string> details,
        string cookie,
        Identity[] identities
    );

    void CancelAuthentication(string cookie);
}

[DBusInterface("org.freedesktop.PolicyKit1.Authority", Generate = DBusGenerate.Proxy)]
internal interface IAgentRegistry
{
    Task RegisterAuthenticationAgentAsync(Identity subject, string locale, string path);

    Task AuthenticationAgentResponseAsync(string cookie, Identity identity);
}

/// <summary>Stands in for a desktop's password dialog. It runs as root, so polkit takes its word that the password was right.</summary>
internal sealed class PasswordAgent(DBusConnection bus) : IPasswordAgent
{
    private readonly AgentRegistryProxy _polkit = new(bus, "org.freedesktop.PolicyKit1", "/org/freedesktop/PolicyKit1/Authority");
    private readonly TaskCompletionSource _dialog = new();
    private (string Cookie, Identity User) _request;

    public Inbox<string> Events { get; } = new();

    public async Task RegisterForAsync(int processId, int userId)
    {
        bus.Export("/agent", new PasswordAgentStub(this));
        await _polkit.RegisterAuthenticationAgentAsync(
            (
                "unix-process",
                new()
                {
                    ["pid"] = (uint)processId,
                    ["start-time"] = 0UL,
                    ["uid"] = userId,
                }
            ),
            "C",
            "/agent"
        );
    }

    public Task RegisterForSessionAsync(string id)
    {
        bus.Export("/agent", new PasswordAgentStub(this));
        return _polkit.RegisterAuthenticationAgentAsync(("unix-session", new() { ["session-id"] = id }), "C", "/agent");
    }

    public Task BeginAuthenticationAsync(
        string action,
        string message,
        string icon,
        Dictionary<string, string> details,
        string cookie,
        Identity[] identities
    )
    {
        _request = (cookie, identities[0]);
        Events.Add(message);
        return _dialog.Task;
    }

    public void CancelAuthentication(string cookie)
    {
        Dismiss();
        Events.Add("closed");
    }

    public async Task AcceptAsync()
    {
        await _polkit.AuthenticationAgentResponseAsync(_request.Cookie, _request.User);
        _dialog.SetResult();
    }

    /// <summary>Ends the dialog without vouching for the user, as after a wrong password.</summary>
    public void Reject() => _dialog.SetResult();

    public void Dismiss() => _dialog.TrySetException(new DBusException("org.freedesktop.PolicyKit1.Error.Cancelled", "Dismissed."));
}
