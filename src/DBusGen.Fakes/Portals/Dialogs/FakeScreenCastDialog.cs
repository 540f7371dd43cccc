using DBusGen.Desktop;
using DBusGen.Fakes.PortalWire;

namespace DBusGen.Fakes;

/// <summary>The dialog of <see cref="ScreenCastPortal.StartAsync"/>. A cast with a valid restore token shows none.</summary>
public sealed class FakeScreenCastDialog : FakePortalDialog
{
    private readonly Action<ScreenCastSource[]> _share;

    internal FakeScreenCastDialog(Request request, string parent, ScreenCastOptions options, Action<ScreenCastSource[]> share)
        : base(request, parent)
    {
        Options = options;
        _share = share;
    }

    /// <summary>What was asked for.</summary>
    public ScreenCastOptions Options { get; }

    /// <summary>Shares monitors or windows. The application gets a restore token if it asked for one.</summary>
    /// <param name="sources">What to share. There can be several only if the application allowed that.</param>
    public void Accept(params ScreenCastSource[] sources)
    {
        ArgumentNullException.ThrowIfNull(sources);
        if (sources.Length == 0 || (sources.Length > 1 && !Options.Multiple))
        {
            string wanted = Options.Multiple ? "at least one source" : "one source";
            throw new ArgumentException($"The dialog takes {wanted}, not {sources.Length}.", nameof(sources));
        }

        foreach (ScreenCastSource source in sources)
        {
            ArgumentNullException.ThrowIfNull(source, nameof(sources));
            if (source.Kind is { } kind && !Options.Sources.HasFlag(kind))
            {
                throw new ArgumentException($"The dialog offers {Options.Sources}, and not {kind}.", nameof(sources));
            }
        }

        Answer(() => _share([.. sources]));
    }
}
