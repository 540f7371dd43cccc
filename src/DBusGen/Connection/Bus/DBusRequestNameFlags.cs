using System.Diagnostics.CodeAnalysis;

namespace DBusGen;

/// <summary>How to ask for a name.</summary>
[Flags]
[SuppressMessage("Naming", "CA1711:Identifiers should not have incorrect suffix", Justification = "The specification's name.")]
public enum DBusRequestNameFlags : uint
{
    /// <summary>Wait in the queue if the name is taken.</summary>
    None = 0,

    /// <summary>Let a later request with <see cref="ReplaceExisting"/> take the name.</summary>
    AllowReplacement = 1,

    /// <summary>Take the name from an owner that allows it.</summary>
    ReplaceExisting = 2,

    /// <summary>Never wait in the queue.</summary>
    DoNotQueue = 4,
}
