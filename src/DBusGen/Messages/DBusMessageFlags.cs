using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>The flags in a message's header.</summary>
[Flags]
[SuppressMessage("Naming", "CA1711:Identifiers should not have incorrect suffix", Justification = "The specification's name.")]
public enum DBusMessageFlags : byte
{
    /// <summary>No flag.</summary>
    None = 0,

    /// <summary>The sender wants no reply.</summary>
    NoReplyExpected = 1,

    /// <summary>The bus must not start the destination to deliver this message.</summary>
    NoAutoStart = 2,

    /// <summary>The caller is prepared to wait while the user is asked for permission, as polkit does.</summary>
    AllowInteractiveAuthorization = 4,
}
