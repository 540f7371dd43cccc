using System.Diagnostics.CodeAnalysis;

namespace DBusGen.Desktop;

/// <summary>What can be recorded.</summary>
[Flags]
[SuppressMessage("Design", "CA1028", Justification = "It travels as an unsigned number.")]
public enum ScreenCastSources : uint
{
    /// <summary>A whole monitor.</summary>
    Monitor = 1,

    /// <summary>One window.</summary>
    Window = 2,

    /// <summary>A monitor that exists only for the recording.</summary>
    Virtual = 4,
}

/// <summary>How the pointer is recorded. Ask for one; the portal lists those that it has as flags.</summary>
[Flags]
[SuppressMessage("Design", "CA1028", Justification = "It travels as an unsigned number.")]
public enum ScreenCastCursor : uint
{
    /// <summary>Not at all.</summary>
    Hidden = 1,

    /// <summary>Drawn into the picture.</summary>
    Embedded = 2,

    /// <summary>As data beside the picture.</summary>
    Metadata = 4,
}

/// <summary>How long the desktop remembers the user's choice.</summary>
public enum ScreenCastPersistence
{
    /// <summary>Not at all.</summary>
    None = 0,

    /// <summary>While the application runs.</summary>
    WhileRunning = 1,

    /// <summary>Until the user takes it back.</summary>
    UntilRevoked = 2,
}

/// <summary>Settings for <see cref="ScreenCastPortal.StartAsync"/>.</summary>
public sealed record ScreenCastOptions
{
    /// <summary>What the user is offered. Kinds that the desktop lacks are left out.</summary>
    public ScreenCastSources Sources { get; init; } = ScreenCastSources.Monitor;

    /// <summary>Lets the user pick several.</summary>
    public bool Multiple { get; init; }

    /// <summary>Null leaves it to the desktop. A mode that the desktop lacks is an error.</summary>
    public ScreenCastCursor? Cursor { get; init; }

    /// <summary>Asks for a <see cref="ScreenCast.RestoreToken"/>. Before version 4 of the portal there is none.</summary>
    public ScreenCastPersistence Persistence { get; init; }

    /// <summary>An earlier cast's token, with which the user is not asked again. It works once.</summary>
    public string? RestoreToken { get; init; }
}
