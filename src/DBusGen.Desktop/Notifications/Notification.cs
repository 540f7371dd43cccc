namespace DBusGen.Desktop;

/// <summary>How much a notification matters.</summary>
public enum NotificationUrgency
{
    /// <summary>It may go unseen.</summary>
    Low = 0,

    /// <summary>The default.</summary>
    Normal = 1,

    /// <summary>It usually stays until the user deals with it.</summary>
    Critical = 2,
}

/// <summary>A button on a notification.</summary>
/// <param name="Id">What you get back when it is picked.</param>
/// <param name="Label">What the user sees.</param>
public sealed record NotificationAction(string Id, string Label)
{
    /// <summary>The id that stands for a click on the notification itself.</summary>
    public const string DefaultId = "default";

    /// <summary>
    /// The id of a button that lets the user type a <see cref="NotificationOutcome.Reply"/>. On a server with no
    /// <see cref="NotificationCapabilities.InlineReply"/>, it is a button like any other.
    /// </summary>
    public const string ReplyId = "inline-reply";
}

/// <summary>What <see cref="Notifier"/> shows.</summary>
/// <param name="Title">One line of plain text.</param>
/// <param name="Body">The rest. It is shown as it is, unless you set <see cref="BodyIsMarkup"/>.</param>
public sealed record Notification(string Title, string Body = "")
{
    /// <summary>The body has tags such as <c>&lt;b&gt;</c>. They are removed for a server that would not read them.</summary>
    public bool BodyIsMarkup { get; init; }

    /// <summary>The name of an icon in the theme, or an absolute path.</summary>
    public string? Icon { get; init; }

    /// <summary>A picture, such as the sender of a message.</summary>
    public RgbaImage? Image { get; init; }

    /// <summary>How much it matters.</summary>
    public NotificationUrgency Urgency { get; init; } = NotificationUrgency.Normal;

    /// <summary>Its buttons. Not every server has <see cref="NotificationCapabilities.Actions"/>.</summary>
    public IReadOnlyList<NotificationAction> Actions { get; init; } = [];

    /// <summary>It stays after an action, on servers that can keep it. <see cref="ShownNotification.ReadActionsAsync"/> gives each.</summary>
    public bool IsResident { get; init; }

    /// <summary>How long it stays, or <see cref="System.Threading.Timeout.InfiniteTimeSpan"/>. Null leaves it to the server.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>The <see cref="ShownNotification.Id"/> of one to replace, as from an earlier run of your program.</summary>
    public uint ReplacesId { get; init; }

    /// <summary>Further hints of the specification or a server, such as <c>category</c> or <c>sound-name</c>.</summary>
    public IReadOnlyDictionary<string, Variant>? Hints { get; init; }
}
