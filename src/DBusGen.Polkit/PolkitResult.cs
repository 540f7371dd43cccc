namespace DBusGen.Polkit;

/// <summary>polkit's answer about a caller.</summary>
public enum PolkitResult
{
    /// <summary>The caller may not, or gave a wrong password.</summary>
    Denied,

    /// <summary>The caller may.</summary>
    Authorized,

    /// <summary>The caller may after giving a password, but did not allow a prompt or has no agent to show one.</summary>
    NeedsAuthentication,

    /// <summary>The user closed the prompt.</summary>
    Dismissed,
}
