namespace DBusGen.Fakes.PolkitWire;

[DBusInterface("org.freedesktop.PolicyKit1.Authority", Generate = DBusGenerate.Stub)]
internal interface IAuthority
{
    event Action Changed;

    [return: DBusStruct]
    Task<(bool IsAuthorized, bool IsChallenge, Dictionary<string, string> Details)> CheckAuthorizationAsync(
        (string Kind, Dictionary<string, Variant> Details) subject,
        string action,
        Dictionary<string, string> details,
        uint flags,
        string cancellationId,
        DBusCallContext call
    );

    void CancelCheckAuthorization(string cancellationId, DBusCallContext call);

    Task RevokeTemporaryAuthorizationByIdAsync(string id, DBusCallContext call);

    Task RevokeTemporaryAuthorizationsAsync((string Kind, Dictionary<string, Variant> Details) subject, DBusCallContext call);
}
