namespace DBusGen;

/// <summary>The bus's answer to giving up a name.</summary>
public enum DBusReleaseNameReply : uint
{
    /// <summary>We no longer own the name or wait for it.</summary>
    Released = 1,

    /// <summary>Nobody has the name.</summary>
    NonExistent = 2,

    /// <summary>We neither owned the name nor waited for it.</summary>
    NotOwner = 3,
}
