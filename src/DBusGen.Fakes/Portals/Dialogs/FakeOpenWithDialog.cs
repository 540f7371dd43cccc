using DBusGen.Desktop;
using DBusGen.Fakes.PortalWire;

namespace DBusGen.Fakes;

/// <summary>The list of applications that <see cref="OpenUriOptions.Ask"/> brings up.</summary>
public sealed class FakeOpenWithDialog : FakePortalDialog
{
    private readonly Action _open;

    internal FakeOpenWithDialog(Request request, string parent, string target, Action open)
        : base(request, parent)
    {
        Target = target;
        _open = open;
    }

    /// <summary>The link, or the path of the file or folder.</summary>
    public string Target { get; }

    /// <summary>Picks an application, which adds the target to <see cref="FakePortals.Opened"/>.</summary>
    public void Accept() => Answer(_open);
}
