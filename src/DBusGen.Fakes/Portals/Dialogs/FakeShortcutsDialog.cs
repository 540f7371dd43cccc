using DBusGen.Desktop;
using DBusGen.Fakes.PortalWire;

namespace DBusGen.Fakes;

/// <summary>The dialog of <see cref="GlobalShortcutsPortal.BindAsync"/>.</summary>
public sealed class FakeShortcutsDialog : FakePortalDialog
{
    private readonly Action<Dictionary<string, string>> _bind;

    internal FakeShortcutsDialog(Request request, string parent, Shortcut[] shortcuts, Action<Dictionary<string, string>> bind)
        : base(request, parent)
    {
        Shortcuts = shortcuts;
        _bind = bind;
    }

    /// <summary>What the application wants keys for.</summary>
    public IReadOnlyList<Shortcut> Shortcuts { get; }

    /// <summary>Binds shortcuts, which <see cref="FakePortals.PressShortcut"/> can then press.</summary>
    /// <param name="triggers">
    /// The shortcuts to bind, each with its keys in words. With none, all are bound, each with its preferred trigger or an empty text.
    /// </param>
    public void Accept(params (string Id, string Trigger)[] triggers)
    {
        ArgumentNullException.ThrowIfNull(triggers);
        Dictionary<string, string> bound = [];
        foreach (
            (string id, string trigger) in triggers is []
                ? Shortcuts.Select(wanted => (wanted.Id, wanted.PreferredTrigger ?? ""))
                : triggers
        )
        {
            ArgumentNullException.ThrowIfNull(trigger, nameof(triggers));
            if (!Shortcuts.Any(wanted => wanted.Id == id))
            {
                throw new ArgumentException($"The application has not asked for a shortcut '{id}'.", nameof(triggers));
            }

            bound[id] = trigger;
        }

        Answer(() => _bind(bound));
    }
}
