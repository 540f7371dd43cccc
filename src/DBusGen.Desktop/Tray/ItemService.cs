namespace DBusGen.Desktop;

/// <summary>Serves an icon.</summary>
internal sealed class ItemService(DBusConnection connection, TrayIcon icon, ObjectPath menu) : IStatusNotifierItem
{
    // Keeps announcements in the order of the looks that they are about.
    private readonly Lock _announcing = new();
    private Look _announced = new(icon);

    public event Action? NewTitle;

    public event Action? NewIcon;

    public event Action? NewAttentionIcon;

    public event Action? NewOverlayIcon;

    public event Action? NewToolTip;

    public event Action<string>? NewStatus;

    public string Category => "ApplicationStatus";

    public string Id => icon.Id;

    public string Title => icon.Title;

    public string Status => icon.Status.ToString();

    public int WindowId => 0;

    public string IconName => icon.IconName;

    public string IconThemePath => "";

    public Pixmap[] IconPixmap => ToPixmaps(icon.Images);

    public string OverlayIconName => icon.OverlayIconName;

    public Pixmap[] OverlayIconPixmap => ToPixmaps(icon.OverlayImages);

    public string AttentionIconName => ChooseAttentionIcon(icon).Name;

    public Pixmap[] AttentionIconPixmap => ToPixmaps(ChooseAttentionIcon(icon).Images);

    // Some panels give up on an icon that lacks a property, so the unused ones are there and empty.
    public string AttentionMovieName => "";

    public (string IconName, Pixmap[] IconPixmap, string Title, string Markup) ToolTip =>
        ("", [], icon.ToolTip, ToMarkup(icon.ToolTipDetails));

    public bool ItemIsMenu => !icon.HandlesClicks;

    public ObjectPath Menu => menu;

    public Task ActivateAsync(int x, int y)
    {
        // Panels that ignore ItemIsMenu open the menu when they get this error.
        if (!icon.HandlesClicks)
        {
            throw new DBusException(DBusErrors.UnknownMethod, "This icon only has a menu.");
        }

        try
        {
            return TrayHandlers.WaitBrieflyAsync(connection, icon.RaiseClicked());
        }
        finally
        {
            icon.ActivationToken = null;
        }
    }

    public Task SecondaryActivateAsync(int x, int y) => TrayHandlers.WaitBrieflyAsync(connection, icon.RaiseMiddleClicked());

    public Task ScrollAsync(int delta, string orientation)
    {
        bool isHorizontal = orientation.Equals("horizontal", StringComparison.OrdinalIgnoreCase);
        return TrayHandlers.WaitBrieflyAsync(connection, icon.RaiseScrolled(isHorizontal ? delta : 0, isHorizontal ? 0 : delta));
    }

    public void ProvideXdgActivationToken(string token) => icon.ActivationToken = token;

    public void AnnounceChanges()
    {
        lock (_announcing)
        {
            Look before = _announced;
            _announced = new Look(icon);
            if (_announced.Title != before.Title)
            {
                NewTitle?.Invoke();
            }

            if (_announced.Icon != before.Icon)
            {
                NewIcon?.Invoke();
            }

            if (_announced.AttentionIcon != before.AttentionIcon)
            {
                NewAttentionIcon?.Invoke();
            }

            if (_announced.OverlayIcon != before.OverlayIcon)
            {
                NewOverlayIcon?.Invoke();
            }

            if (_announced.ToolTip != before.ToolTip)
            {
                NewToolTip?.Invoke();
            }

            if (_announced.Status != before.Status)
            {
                NewStatus?.Invoke(Status);
            }
        }
    }

    /// <summary>For panels that know this path from an earlier icon.</summary>
    public void AnnounceAll()
    {
        lock (_announcing)
        {
            NewTitle?.Invoke();
            NewIcon?.Invoke();
            NewAttentionIcon?.Invoke();
            NewOverlayIcon?.Invoke();
            NewToolTip?.Invoke();
            NewStatus?.Invoke(Status);
        }
    }

    private static Pixmap[] ToPixmaps(IReadOnlyList<RgbaImage> images) =>
        [.. images.Select(image => new Pixmap(image.Width, image.Height, image.ToArgb()))];

    /// <summary>GNOME's AppIndicator extension 59 shows no icon at all in place of an empty one.</summary>
    private static (string Name, IReadOnlyList<RgbaImage> Images) ChooseAttentionIcon(TrayIcon icon) =>
        icon is { AttentionIconName: "", AttentionImages.Count: 0 }
            ? (icon.IconName, icon.Images)
            : (icon.AttentionIconName, icon.AttentionImages);

    /// <summary>
    /// Plasma 6.3 reads the text as markup only if it has a tag, and would show the escapes. In markup it breaks lines only at a <c>br</c>
    /// tag, which is not among those that panels must know.
    /// </summary>
    private static string ToMarkup(string text)
    {
        string escaped = Markup.Escape(text);
        return escaped == text ? text : $"<b></b>{escaped.ReplaceLineEndings(KdeBackend.IsOwnDesktop == true ? "<br/>" : "\n")}";
    }

    private sealed class Look(TrayIcon icon)
    {
        public string Title { get; } = icon.Title;

        public (string, IReadOnlyList<RgbaImage>) Icon { get; } = (icon.IconName, icon.Images);

        public (string, IReadOnlyList<RgbaImage>) AttentionIcon { get; } = ChooseAttentionIcon(icon);

        public (string, IReadOnlyList<RgbaImage>) OverlayIcon { get; } = (icon.OverlayIconName, icon.OverlayImages);

        public (string, string) ToolTip { get; } = (icon.ToolTip, icon.ToolTipDetails);

        public TrayStatus Status { get; } = icon.Status;
    }
}
