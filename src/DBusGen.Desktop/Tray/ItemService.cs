namespace DBusGen.Desktop;

/// <summary>Serves an icon.</summary>
internal sealed class ItemService(TrayIcon icon, ObjectPath menu) : IStatusNotifierItem
{
    // Keeps announcements in the order of the looks that they are about.
    private readonly Lock _announcing = new();
    private Look _announced = new(icon);

    public event Action? NewTitle;

    public event Action? NewIcon;

    public event Action? NewToolTip;

    public event Action<string>? NewStatus;

    public string Category => "ApplicationStatus";

    public string Id => icon.Id;

    public string Title => icon.Title;

    public string Status => icon.Status.ToString();

    public int WindowId => 0;

    public string IconName => icon.IconName;

    public string IconThemePath => "";

    public Pixmap[] IconPixmap => [.. icon.Images.Select(image => new Pixmap(image.Width, image.Height, image.ToArgb()))];

    // Some panels give up on an icon that lacks a property, so the unused ones are there and empty.
    public string OverlayIconName => "";

    public Pixmap[] OverlayIconPixmap => [];

    public string AttentionIconName => "";

    public Pixmap[] AttentionIconPixmap => [];

    public string AttentionMovieName => "";

    public (string IconName, Pixmap[] IconPixmap, string Title, string Markup) ToolTip =>
        ("", [], icon.ToolTip, Markup.Escape(icon.ToolTipDetails));

    public bool ItemIsMenu => !icon.HandlesClicks;

    public ObjectPath Menu => menu;

    public void Activate(int x, int y)
    {
        // Panels that ignore ItemIsMenu open the menu when they get this error.
        if (!icon.HandlesClicks)
        {
            throw new DBusException(DBusErrors.UnknownMethod, "This icon only has a menu.");
        }

        try
        {
            icon.RaiseClicked();
        }
        finally
        {
            icon.ActivationToken = null;
        }
    }

    public void SecondaryActivate(int x, int y) => icon.RaiseMiddleClicked();

    public void Scroll(int delta, string orientation)
    {
        bool isHorizontal = orientation.Equals("horizontal", StringComparison.OrdinalIgnoreCase);
        icon.RaiseScrolled(isHorizontal ? delta : 0, isHorizontal ? 0 : delta);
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
            NewToolTip?.Invoke();
            NewStatus?.Invoke(Status);
        }
    }

    private sealed class Look(TrayIcon icon)
    {
        public string Title { get; } = icon.Title;

        public (string, IReadOnlyList<RgbaImage>) Icon { get; } = (icon.IconName, icon.Images);

        public (string, string) ToolTip { get; } = (icon.ToolTip, icon.ToolTipDetails);

        public TrayStatus Status { get; } = icon.Status;
    }
}
