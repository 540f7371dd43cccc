namespace DBusGen.Polkit.Protocol;

[DBusInterface("org.freedesktop.PolicyKit1.Authority", Generate = DBusGenerate.Proxy)]
internal interface IRevocations
{
    Task RevokeTemporaryAuthorizationByIdAsync(string id, DBusCallContext context);

    Task RevokeTemporaryAuthorizationsAsync((string Kind, Dictionary<string, Variant> Details) subject, DBusCallContext context);
}

[DBusInterface("org.freedesktop.login1.Session", Generate = DBusGenerate.Proxy)]
internal interface IOwnSession
{
    string Id { get; }
}
