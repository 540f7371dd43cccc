using DBusGen.Desktop;

namespace DBusGen.Fakes;

/// <summary>A link, file or folder that an application has opened through <see cref="OpenUriPortal"/>.</summary>
public sealed class FakeOpenedItem
{
    internal FakeOpenedItem(string target, bool isShownInFolder, OpenUriOptions options)
    {
        Target = target;
        IsShownInFolder = isShownInFolder;
        Options = options;
    }

    /// <summary>The link, or the path of the file or folder with symbolic links resolved.</summary>
    public string Target { get; }

    /// <summary>Whether it was shown in the file manager, and not opened itself.</summary>
    public bool IsShownInFolder { get; }

    /// <summary>The options that the portal heeded.</summary>
    public OpenUriOptions Options { get; }

    /// <inheritdoc/>
    public override string ToString() => Target;
}
