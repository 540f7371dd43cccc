namespace DBusGen.Desktop;

/// <summary>How a panel treats an icon.</summary>
public enum TrayStatus
{
    /// <summary>It is shown.</summary>
    Active,

    /// <summary>It is hidden, or moved out of the way.</summary>
    Passive,

    /// <summary>It stands out.</summary>
    NeedsAttention,
}

/// <summary>An icon in the panel's tray. Change it and its menu at any time, from any thread.</summary>
/// <example>
/// <code>
/// var icon = new TrayIcon("backup")
/// {
///     IconName = "drive-harddisk",
///     ToolTip = "Backup",
///     Menu = { new("Quit", () =&gt; quit.TrySetResult()) },
/// };
/// await using var shown = await icon.ShowAsync(bus);
/// await quit.Task;
/// </code>
/// </example>
public sealed class TrayIcon
{
    /// <summary>Creates an icon that is not shown yet.</summary>
    /// <param name="id">A name for your application that stays the same from run to run. Panels keep the user's settings under it.</param>
    public TrayIcon(string id)
    {
        ArgumentException.ThrowIfNullOrEmpty(id);
        Id = TrayModel.RequireSendable(id, nameof(id));
        Title = id;
        Menu = new TrayMenu(OnChanged);
    }

    /// <summary>The user clicked the icon. If nothing handles this, a click opens the menu.</summary>
    public event Action? Clicked;

    /// <summary>The user clicked the icon with the middle button.</summary>
    public event Action? MiddleClicked;

    /// <summary>The user turned the wheel over the icon, by so much horizontally and vertically. Panels differ in the unit.</summary>
    public event Action<int, int>? Scrolled;

    /// <summary>Raised under the model's lock, so a handler only schedules its work.</summary>
    internal event Action? Changed;

    /// <summary>The name that it was created with.</summary>
    public string Id { get; }

    /// <summary>The name that the user sees in the panel's settings.</summary>
    public string Title
    {
        get;
        set => Set(ref field, TrayModel.RequireSendable(value, nameof(Title)));
    }

    /// <summary>The name of an icon in the theme. Panels prefer it to <see cref="Images"/>.</summary>
    public string IconName
    {
        get;
        set => Set(ref field, TrayModel.RequireSendable(value, nameof(IconName)));
    } = "";

    /// <summary>The icon as pixels, in one or more sizes.</summary>
    public IReadOnlyList<RgbaImage> Images
    {
        get;
        set => Set(ref field, Copy(value, nameof(Images)));
    } = [];

    /// <summary>The icon to show while it <see cref="TrayStatus.NeedsAttention"/>. With none, the usual one stays.</summary>
    public string AttentionIconName
    {
        get;
        set => Set(ref field, TrayModel.RequireSendable(value, nameof(AttentionIconName)));
    } = "";

    /// <summary>The same as pixels.</summary>
    public IReadOnlyList<RgbaImage> AttentionImages
    {
        get;
        set => Set(ref field, Copy(value, nameof(AttentionImages)));
    } = [];

    /// <summary>A small icon to draw over a corner, such as <c>emblem-important</c>.</summary>
    public string OverlayIconName
    {
        get;
        set => Set(ref field, TrayModel.RequireSendable(value, nameof(OverlayIconName)));
    } = "";

    /// <summary>The same as pixels.</summary>
    public IReadOnlyList<RgbaImage> OverlayImages
    {
        get;
        set => Set(ref field, Copy(value, nameof(OverlayImages)));
    } = [];

    /// <summary>The first line of the tooltip.</summary>
    public string ToolTip
    {
        get;
        set => Set(ref field, TrayModel.RequireSendable(value, nameof(ToolTip)));
    } = "";

    /// <summary>The rest of the tooltip, as plain text.</summary>
    public string ToolTipDetails
    {
        get;
        set => Set(ref field, TrayModel.RequireSendable(value, nameof(ToolTipDetails)));
    } = "";

    /// <summary>Whether it is shown, hidden or stands out.</summary>
    public TrayStatus Status
    {
        get;
        set => Set(ref field, value);
    }

    /// <summary>Its menu.</summary>
    public TrayMenu Menu { get; }

    /// <summary>Handles a click with work that awaits, after <see cref="Clicked"/>. Its exception goes to the connection's <c>UnhandledError</c>.</summary>
    public Func<Task>? OnClickAsync { get; set; }

    /// <summary>The same for <see cref="MiddleClicked"/>.</summary>
    public Func<Task>? OnMiddleClickAsync { get; set; }

    /// <summary>The same for <see cref="Scrolled"/>.</summary>
    public Func<int, int, Task>? OnScrollAsync { get; set; }

    /// <summary>
    /// While a click on the icon or an item is handled, up to the first await, the token with which your toolkit may take the focus on Wayland.
    /// </summary>
    public string? ActivationToken { get; internal set; }

    internal bool HandlesClicks => Clicked is not null || OnClickAsync is not null;

    /// <summary>
    /// Shows the icon until the result is disposed. With no tray, it appears when one starts, and likewise after a restart.
    /// </summary>
    /// <param name="connection">The session bus.</param>
    /// <param name="context">Where events are raised, such as a user interface's thread.</param>
    /// <param name="cancellationToken">Cancels showing it.</param>
    public Task<ShownTrayIcon> ShowAsync(
        DBusConnection connection,
        SynchronizationContext? context = null,
        CancellationToken cancellationToken = default
    ) => ShownTrayIcon.StartAsync(connection, this, context, cancellationToken);

    internal Task? RaiseClicked()
    {
        Clicked?.Invoke();
        return TrayHandlers.StartAsync(() => OnClickAsync?.Invoke());
    }

    internal Task? RaiseMiddleClicked()
    {
        MiddleClicked?.Invoke();
        return TrayHandlers.StartAsync(() => OnMiddleClickAsync?.Invoke());
    }

    internal Task? RaiseScrolled(int horizontal, int vertical)
    {
        Scrolled?.Invoke(horizontal, vertical);
        return TrayHandlers.StartAsync(() => OnScrollAsync?.Invoke(horizontal, vertical));
    }

    private static RgbaImage[] Copy(IReadOnlyList<RgbaImage> images, string name) =>
        [.. images.Select(image => image ?? throw new ArgumentException("An image is null.", name))];

    private void Set<T>(ref T storage, T value)
    {
        lock (TrayModel.Gate)
        {
            storage = value;
            OnChanged();
        }
    }

    private void OnChanged() => Changed?.Invoke();
}
