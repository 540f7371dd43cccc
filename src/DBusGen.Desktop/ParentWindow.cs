using System.Globalization;

namespace DBusGen.Desktop;

/// <summary>The window that a dialog belongs to, so that it opens above it. The default is none.</summary>
public readonly record struct ParentWindow
{
    private readonly string? _forPortals;
    private readonly string? _forPrompts;

    private ParentWindow(string forPortals, string forPrompts)
    {
        _forPortals = forPortals;
        _forPrompts = forPrompts;
    }

    /// <summary>Keyrings take the bare handle, and an X11 id in decimal.</summary>
    internal string PromptId => _forPrompts ?? "";

    /// <summary>A window on X11 or Xwayland.</summary>
    /// <param name="id">Its XID.</param>
    public static ParentWindow X11(ulong id) => new($"x11:{id:x}", id.ToString(CultureInfo.InvariantCulture));

    /// <summary>A window on Wayland.</summary>
    /// <param name="handle">The handle that your toolkit got by exporting the surface with xdg-foreign.</param>
    public static ParentWindow Wayland(string handle)
    {
        ArgumentException.ThrowIfNullOrEmpty(handle);
        return new ParentWindow($"wayland:{handle}", handle);
    }

    /// <summary>The form that the methods of a portal take.</summary>
    public override string ToString() => _forPortals ?? "";
}
