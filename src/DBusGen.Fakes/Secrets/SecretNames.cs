namespace DBusGen.Fakes.SecretWire;

internal static class SecretNames
{
    public const string Bus = "org.freedesktop.secrets";
    public const string Root = "/org/freedesktop/secrets";

    public const string Service = "org.freedesktop.Secret.Service";
    public const string Collection = "org.freedesktop.Secret.Collection";
    public const string Item = "org.freedesktop.Secret.Item";
    public const string Prompt = "org.freedesktop.Secret.Prompt";

    public const string IsLocked = "org.freedesktop.Secret.Error.IsLocked";
    public const string NoSession = "org.freedesktop.Secret.Error.NoSession";

    public const string DefaultAlias = "default";
    public const string LoginAlias = "login";
    public const string SessionAlias = "session";
}
