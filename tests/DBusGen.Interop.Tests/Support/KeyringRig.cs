namespace DBusGen.Interop.Tests.Support;

/// <summary>
/// Tests that share the temporary home's keyring. They run one at a time, and each starts with none, so its server must write it.
/// </summary>
[Collection(nameof(KeyringRig))]
public abstract class KeyringRig
{
    private protected KeyringRig()
    {
        if (Directory.GetParent(CookieFile) is { Exists: true } keyring)
        {
            keyring.Delete(recursive: true);
        }
    }

    private protected static string Home => Isolation.Home!;

    private protected static string CookieFile => Path.Combine(Home, ".dbus-keyrings", "org_freedesktop_general");
}
