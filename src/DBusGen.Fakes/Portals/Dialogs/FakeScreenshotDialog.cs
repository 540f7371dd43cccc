using DBusGen.Desktop;
using DBusGen.Fakes.PortalWire;

namespace DBusGen.Fakes;

/// <summary>A request of <see cref="ScreenshotPortal.TakeAsync"/>. It waits for an answer even if it is not interactive.</summary>
public sealed class FakeScreenshotDialog : FakePortalDialog
{
    internal FakeScreenshotDialog(Request request, string parent, bool isInteractive)
        : base(request, parent) => IsInteractive = isInteractive;

    /// <summary>Whether the user may choose a window or an area.</summary>
    public bool IsInteractive { get; }

    /// <summary>Gives the application a picture.</summary>
    /// <param name="path">The absolute path of its file, which the fake does not create.</param>
    public void Accept(string path) => Respond((uint)PortalStatus.Succeeded, new() { ["uri"] = FileUris.From(path, nameof(path)) });
}
