namespace DBusGen;

/// <summary>The bus's answer to a request for a name.</summary>
public enum DBusRequestNameReply : uint
{
    /// <summary>The name is now ours.</summary>
    PrimaryOwner = 1,

    /// <summary>The name is taken, and we are in its queue.</summary>
    InQueue = 2,

    /// <summary>The name is taken, and we asked not to wait.</summary>
    Exists = 3,

    /// <summary>The name was already ours.</summary>
    AlreadyOwner = 4,
}
