using DBusGen.Desktop;
using DBusGen.Fakes.PortalWire;

namespace DBusGen.Fakes;

/// <summary>The picker of <see cref="ScreenshotPortal.PickColorAsync"/>.</summary>
public sealed class FakeColorDialog : FakePortalDialog
{
    internal FakeColorDialog(Request request, string parent)
        : base(request, parent) { }

    /// <summary>Points at a pixel of this colour.</summary>
    public void Accept(RgbColor color)
    {
        Colors.RequireInRange(color, nameof(color));
        Respond((uint)PortalStatus.Succeeded, new() { ["color"] = Variant.Create((color.Red, color.Green, color.Blue)) });
    }
}
