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
        set => Set(ref field, [.. value.Select(image => image ?? throw new ArgumentException("An image is null.", nameof(Images)))]);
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

    /// <summary>
    /// While <see cref="Clicked"/> or an item's click is raised, the token with which your toolkit may take the focus on Wayland.
    /// </summary>
    public string? ActivationToken { get; internal set; }

    internal bool HandlesClicks => Clicked is not null;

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

    internal void RaiseClicked() => Clicked?.Invoke();

    internal void RaiseMiddleClicked() => MiddleClicked?.Invoke();

    internal void RaiseScrolled(int horizontal, int vertical) => Scrolled?.Invoke(horizontal, vertical);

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
