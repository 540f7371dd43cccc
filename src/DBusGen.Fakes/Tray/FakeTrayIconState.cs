using DBusGen.Desktop;
using DBusGen.Fakes.DesktopShared;
using DBusGen.Fakes.TrayWire;

namespace DBusGen.Fakes;

/// <summary>What a panel shows of an icon at one moment.</summary>
public sealed class FakeTrayIconState
{
    internal FakeTrayIconState(HostedItemProxy.PropertySnapshot item, IReadOnlyList<FakeTrayMenuItem> menu)
    {
        Id = item.Id ?? "";
        Title = item.Title ?? "";
        IconName = item.IconName ?? "";
        Images = [.. (item.IconPixmap ?? []).Where(IsWhole).Select(ToImage)];
        AttentionIconName = item.AttentionIconName ?? "";
        OverlayIconName = item.OverlayIconName ?? "";
        ToolTip = item.ToolTip?.Title ?? "";
        ToolTipDetails = MarkupText.Render(item.ToolTip?.Markup.Replace("<br/>", "\n", StringComparison.Ordinal) ?? "");
        Status = item.Status switch
        {
            "Passive" => TrayStatus.Passive,
            "NeedsAttention" => TrayStatus.NeedsAttention,
            _ => TrayStatus.Active,
        };
        Menu = menu;
    }

    /// <summary>The name under which a panel keeps the user's settings for it.</summary>
    public string Id { get; }

    /// <summary>The name that the user sees in the panel's settings.</summary>
    public string Title { get; }

    /// <summary>The name of an icon in the theme, or empty.</summary>
    public string IconName { get; }

    /// <summary>The icon as pixels, in each size that it has.</summary>
    public IReadOnlyList<RgbaImage> Images { get; }

    /// <summary>The name of the icon that is shown while it needs attention, or empty.</summary>
    public string AttentionIconName { get; }

    /// <summary>The name of the icon that is drawn over its corner, or empty.</summary>
    public string OverlayIconName { get; }

    /// <summary>The first line of the tooltip.</summary>
    public string ToolTip { get; }

    /// <summary>The rest of the tooltip, as the user reads it.</summary>
    public string ToolTipDetails { get; }

    /// <summary>Whether it is shown, hidden or stands out.</summary>
    public TrayStatus Status { get; }

    /// <summary>The visible items of its menu, which was not opened for this.</summary>
    public IReadOnlyList<FakeTrayMenuItem> Menu { get; }

    private static bool IsWhole(IconPixmap pixmap) =>
        pixmap.Width > 0 && pixmap.Height > 0 && pixmap.Pixels.Length == 4L * pixmap.Width * pixmap.Height;

    private static RgbaImage ToImage(IconPixmap pixmap)
    {
        byte[] rgba = [.. pixmap.Pixels.Chunk(4).SelectMany(argb => new[] { argb[1], argb[2], argb[3], argb[0] })];
        return new RgbaImage(pixmap.Width, pixmap.Height, rgba);
    }
}
