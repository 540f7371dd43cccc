using System.Runtime.InteropServices;
using DBusGen.Desktop;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

internal sealed class OpenUriService : PortalService, IOpenUri
{
    private readonly List<FakeOpenedItem> _opened = [];

    public OpenUriService(PortalState state)
        : base(state, version: 3) => Stub = new OpenUriStub(this);

    public Arrivals<FakeOpenedItem> Arrivals { get; } = new(nameof(FakePortals));

    protected override OpenUriStub Stub { get; }

    public FakeOpenedItem[] ListOpened()
    {
        lock (State.Gate)
        {
            return [.. _opened];
        }
    }

    public ValueTask<ObjectPath> OpenUriAsync(string parent, string uri, Options options, DBusCallContext context)
    {
        // A file has to come as a descriptor, which proves that the caller may open it.
        bool isLink = FileUris.FindScheme(uri) is { } scheme && !scheme.Equals("file", StringComparison.OrdinalIgnoreCase);
        return OpenAsync(parent, isLink ? uri : null, inFolder: false, options, context);
    }

    public ValueTask<ObjectPath> OpenFileAsync(string parent, SafeHandle file, Options options, DBusCallContext context)
    {
        string? path = TakePath(file);
        RequireVersion(2);
        return OpenAsync(parent, path, inFolder: false, options, context);
    }

    public ValueTask<ObjectPath> OpenDirectoryAsync(string parent, SafeHandle file, Options options, DBusCallContext context)
    {
        string? path = TakePath(file);
        RequireVersion(3);
        return OpenAsync(parent, path, inFolder: true, options, context);
    }

    /// <summary>Closes the descriptor. It gives null for one with no name, such as a pipe or a deleted file.</summary>
    private static string? TakePath(SafeHandle file)
    {
        using (file)
        {
            string? target = new FileInfo($"/proc/self/fd/{file.DangerousGetHandle()}").LinkTarget;
            return Path.IsPathRooted(target) && Path.Exists(target) ? target : null;
        }
    }

    private void RequireVersion(uint needed)
    {
        if (Version < needed)
        {
            throw new DBusException(DBusErrors.UnknownMethod, $"Version {Version} of this portal has no such method.");
        }
    }

    private ValueTask<ObjectPath> OpenAsync(string parent, string? target, bool inFolder, Options options, DBusCallContext context)
    {
        Sent sent = Arguments.Read(options, all => all.Get<Sent>());
        var request = new Request(State, options, context);
        if (target is null)
        {
            return request.ReplyAndThen(() => request.Finish(PortalStatus.Ended));
        }

        OpenUriOptions heeded = new()
        {
            Ask = sent.Ask && !inFolder && Version >= 3,
            Writable = sent.Writable && !inFolder,

            // The specification has this from version 4, but xdg-desktop-portal 1.16 heeds it and says 3.
            ActivationToken = Version >= 3 ? sent.ActivationToken : null,
        };
        var item = new FakeOpenedItem(target, inFolder, heeded);
        return heeded.Ask ? request.ReplyAndShow(new FakeOpenWithDialog(request, parent, target, Open)) : request.ReplyAndThen(Open);

        void Open()
        {
            _opened.Add(item);
            Arrivals.Add(item);
            request.Finish(PortalStatus.Succeeded);
        }
    }

    [DBusDictionary(Lenient = true)]
    internal sealed record Sent(
        [DBusMember("activation_token")] string? ActivationToken,
        [DBusMember("ask")] bool Ask = false,
        [DBusMember("writable")] bool Writable = false
    );
}
