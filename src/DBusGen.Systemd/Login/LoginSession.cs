namespace DBusGen.Systemd;

/// <summary>A login at one moment.</summary>
public sealed record LoginSession
{
    /// <summary>The id that <c>loginctl</c> takes.</summary>
    public required string Id { get; init; }

    /// <summary>Its object, for a <see cref="SessionProxy"/>.</summary>
    public ObjectPath Path { get; init; }

    /// <summary>The user's number.</summary>
    public uint UserId { get; init; }

    /// <summary>The user's login name.</summary>
    public required string UserName { get; init; }

    /// <summary>The screen and keyboard that it uses, such as <c>seat0</c>; null if none.</summary>
    public string? Seat { get; init; }

    /// <summary>Its terminal; null if none.</summary>
    public string? Terminal { get; init; }

    /// <summary>How it is shown, such as <c>tty</c>, <c>x11</c> or <c>wayland</c>.</summary>
    public string Type { get; init; } = "";

    /// <summary>What it is for, such as <c>user</c>, <c>greeter</c> or <c>background</c>.</summary>
    public string Class { get; init; } = "";

    /// <summary>Whether it is in the foreground of its seat. One without a seat always is.</summary>
    public bool IsActive { get; init; }

    /// <summary>Whether it came over the network.</summary>
    public bool IsRemote { get; init; }

    /// <summary>Whether the desktop says that the user is away.</summary>
    public bool IsIdle { get; init; }

    /// <summary>Whether the desktop says that the screen is locked.</summary>
    public bool IsLocked { get; init; }
}
