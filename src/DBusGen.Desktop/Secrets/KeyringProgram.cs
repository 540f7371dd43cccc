namespace DBusGen.Desktop;

/// <summary>Tells which program the Secret Service is, by what a sandbox can see too.</summary>
internal static class KeyringProgram
{
    public static Task<bool> IsGnomeKeyringAsync(SecretServiceProxy service) =>
        DescribesAsync(service, "\"org.gnome.keyring.", CancellationToken.None);

    /// <summary>KWallet and KeePassXC are both built on Qt.</summary>
    public static Task<bool> IsKWalletOrKeePassAsync(SecretServiceProxy service, CancellationToken cancellationToken) =>
        DescribesAsync(service, "\"org.qtproject.", cancellationToken);

    private static async Task<bool> DescribesAsync(SecretServiceProxy service, string text, CancellationToken cancellationToken)
    {
        var question = DBusMessage.CreateCall(service.Destination, service.Path, "org.freedesktop.DBus.Introspectable", "Introspect");
        DBusCallContext call = CommonOptions.NoAutoStart with { CancellationToken = cancellationToken };
        using DBusMessage reply = await service.Connection.CallAsync(question, call).ConfigureAwait(false);
        return reply.GetBodyReader("s").ReadString().Contains(text, StringComparison.Ordinal);
    }
}
