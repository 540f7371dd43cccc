namespace DBusGen.Desktop;

/// <summary>The optional features of a notification server.</summary>
public sealed class NotificationCapabilities
{
    internal NotificationCapabilities(string[] names) => Names = names.ToHashSet();

    /// <summary>All that the server lists.</summary>
    public IReadOnlySet<string> Names { get; }

    /// <summary>It shows buttons.</summary>
    public bool Actions => Names.Contains("actions");

    /// <summary>It shows more than the title.</summary>
    public bool Body => Names.Contains("body");

    /// <summary>It lets the user type a reply.</summary>
    public bool InlineReply => Names.Contains(NotificationAction.ReplyId);

    /// <summary>It reads tags in the body.</summary>
    public bool Markup => Names.Contains("body-markup");

    /// <summary>It keeps notifications until the user has seen them.</summary>
    public bool Persistence => Names.Contains("persistence");

    /// <inheritdoc/>
    public override string ToString() => string.Join(", ", Names);
}
