namespace DBusGen.Polkit.Protocol;

/// <summary>
/// polkit's daemon: <c>/org/freedesktop/PolicyKit1/Authority</c> of <c>org.freedesktop.PolicyKit1</c>, on the system bus.
/// </summary>
[DBusInterface("org.freedesktop.PolicyKit1.Authority", Generate = DBusGenerate.Proxy)]
public interface IAuthority
{
    /// <summary>The rules, actions or sessions have changed, so earlier answers may no longer hold.</summary>
    event Action Changed;

    /// <summary>Asks whether a subject may do something. Flag 1 lets polkit ask for a password first.</summary>
    [return: DBusStruct]
    Task<(bool IsAuthorized, bool IsChallenge, Dictionary<string, string> Details)> CheckAuthorizationAsync(
        (string Kind, Dictionary<string, Variant> Details) subject,
        string actionId,
        IReadOnlyDictionary<string, string> details,
        uint flags,
        string cancellationId,
        DBusCallContext context = default
    );

    /// <summary>Ends a check of this connection's, and closes its dialog.</summary>
    Task CancelCheckAuthorizationAsync(string cancellationId, DBusCallContext context = default);
}
