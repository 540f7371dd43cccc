namespace DBusGen.Fakes.SecretWire;

/// <summary>The program whose habits a fake Secret Service has.</summary>
internal enum KeyringKind
{
    GnomeKeyring,

    /// <summary>
    /// 2.7.10. It adds attributes, lists the oldest entry first, and lists none while it is locked. A new entry and a deletion each have a prompt
    /// that shows nothing. It has no keyring in memory.
    /// </summary>
    KeePassXC,

    /// <summary>6.13. It misreads some key exchanges. It has no keyring in memory, and makes one on disk under any alias.</summary>
    KWallet,
}
