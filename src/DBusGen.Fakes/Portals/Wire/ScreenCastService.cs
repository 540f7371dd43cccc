using System.Runtime.InteropServices;
using DBusGen.Desktop;
using Options = System.Collections.Generic.IReadOnlyDictionary<string, DBusGen.Variant>;

namespace DBusGen.Fakes.PortalWire;

internal sealed class ScreenCastService : PortalService, IScreenCast
{
    private const ScreenCastSources AllSources = ScreenCastSources.Monitor | ScreenCastSources.Window | ScreenCastSources.Virtual;

    private readonly Dictionary<string, Grant> _grants = [];

    public ScreenCastService(PortalState state)
        : base(state, version: 4) => Stub = new ScreenCastStub(this);

    private enum Stage
    {
        Created,
        Selected,
        Asking,
        Started,
    }

    public ScreenCastSources AvailableSourceTypes { get; set; } = AllSources;

    public ScreenCastCursor Cursors { get; set; } = ScreenCastCursor.Hidden | ScreenCastCursor.Embedded | ScreenCastCursor.Metadata;

    public ScreenCastCursor? AvailableCursorModes => Version >= 2 ? Cursors : null;

    protected override ScreenCastStub Stub { get; }

    public ValueTask<ObjectPath> CreateSessionAsync(Options options, DBusCallContext context) =>
        new CastSession(State, context).CreateAsync(options, context);

    public ValueTask<ObjectPath> SelectSourcesAsync(ObjectPath session, Options options, DBusCallContext context)
    {
        lock (State.Gate)
        {
            CastSession cast = FindSession(session, Stage.Created, context);
            cast.Asked = ToOptions(Arguments.Read(options, all => all.Get<Sent>()));
            var request = new Request(State, options, context);
            cast.Stage = Stage.Selected;
            cast.Restored = TakeGrant(cast.Asked.RestoreToken, context)?.Sources;
            return request.ReplyAndThen(() => request.Finish(PortalStatus.Succeeded));
        }
    }

    public ValueTask<ObjectPath> StartAsync(ObjectPath session, string parent, Options options, DBusCallContext context)
    {
        lock (State.Gate)
        {
            CastSession cast = FindSession(session, Stage.Selected, context);
            var request = new Request(State, options, context) { OnFailure = cast.Abandon };
            cast.Stage = Stage.Asking;
            return cast.Restored is { } restored
                ? request.ReplyAndThen(() => Share(restored))
                : request.ReplyAndShow(new FakeScreenCastDialog(request, parent, cast.Asked, Share));

            void Share(ScreenCastSource[] sources)
            {
                cast.Stage = Stage.Started;
                Started results = new(Array.ConvertAll(sources, ToStream), Remember(cast.Asked.Persistence, sources, context));
                request.Finish(PortalStatus.Succeeded, Variant.Create(results).Get<Dictionary<string, Variant>>());
            }
        }
    }

    public SafeHandle OpenPipeWireRemote(ObjectPath session, Options options, DBusCallContext context)
    {
        lock (State.Gate)
        {
            FindSession(session, Stage.Started, context);
        }

        // There is no PipeWire, so the application gets a descriptor with nothing to read.
        return File.OpenHandle("/dev/null", FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
    }

    private (uint, StreamDetails) ToStream(ScreenCastSource source) =>
        (
            source.NodeId,
            new StreamDetails(
                source.Serial,
                Version >= 4 ? source.Id : null,
                Version >= 3 ? source.Kind : null,
                source.Position,
                source.Size
            )
        );

    private ScreenCastOptions ToOptions(Sent sent)
    {
        Arguments.Require((sent.Types & ~AllSources) == 0, $"{sent.Types} is not a kind of source.");
        ScreenCastOptions options = new() { Sources = sent.Types, Multiple = sent.Multiple };
        if (Version >= 2 && sent.Cursor is { } cursor)
        {
            Arguments.Require(Enum.IsDefined(cursor) && Cursors.HasFlag(cursor), $"'{cursor}' is not one of the cursor modes.");
            options = options with { Cursor = cursor };
        }

        if (Version >= 4)
        {
            var persistence = (ScreenCastPersistence)sent.PersistMode;
            Arguments.Require(Enum.IsDefined(persistence), $"{sent.PersistMode} is not a mode of persistence.");
            Arguments.Require(
                sent.RestoreToken is null || Guid.TryParseExact(sent.RestoreToken, "D", out _),
                "The restore token is not a UUID."
            );
            options = options with { Persistence = persistence, RestoreToken = sent.RestoreToken };
        }

        return options;
    }

    private CastSession FindSession(ObjectPath path, Stage needed, DBusCallContext context)
    {
        CastSession cast = State.FindSession<CastSession>(path, context);
        return cast.Stage == needed
            ? cast
            : throw new DBusException(DBusErrors.Failed, $"This call needs a session that is {needed}, not {cast.Stage}.");
    }

    private string? Remember(ScreenCastPersistence persistence, ScreenCastSource[] sources, DBusCallContext context)
    {
        if (persistence == ScreenCastPersistence.None)
        {
            return null;
        }

        string token = Guid.NewGuid().ToString();
        _grants[token] = new Grant(sources, persistence, State.NoteClient(context), context.Sender, context.Connection);
        return token;
    }

    private Grant? TakeGrant(string? token, DBusCallContext context)
    {
        if (token is null || !_grants.TryGetValue(token, out Grant? grant))
        {
            return null;
        }

        // A lasting grant is on disk, under the application's id. The other kind is in the portal's memory, under the client's name.
        bool isTheirs =
            grant.Persistence == ScreenCastPersistence.UntilRevoked
                ? grant.AppId == State.NoteClient(context)
                : grant.Client == context.Sender && grant.Portal == context.Connection;
        return isTheirs && _grants.Remove(token) ? grant : null;
    }

    [DBusDictionary]
    internal sealed record Sent(
        [DBusMember("cursor_mode")] ScreenCastCursor? Cursor,
        [DBusMember("restore_token")] string? RestoreToken,
        [DBusMember("types")] ScreenCastSources Types = ScreenCastSources.Monitor,
        [DBusMember("multiple")] bool Multiple = false,
        [DBusMember("persist_mode")] uint PersistMode = 0
    );

    [DBusDictionary]
    internal sealed record Started(
        [DBusMember("streams")] (uint NodeId, StreamDetails Details)[] Streams,
        [DBusMember("restore_token")] string? RestoreToken
    );

    [DBusDictionary]
    internal sealed record StreamDetails(
        [DBusMember("pipewire-serial")] ulong? Serial,
        [DBusMember("id")] string? Id,
        [DBusMember("source_type")] ScreenCastSources? Kind,
        [DBusMember("position")] (int, int)? Position,
        [DBusMember("size")] (int, int)? Size
    );

    private sealed record Grant(
        ScreenCastSource[] Sources,
        ScreenCastPersistence Persistence,
        string? AppId,
        string? Client,
        DBusConnection? Portal
    );

    private sealed class CastSession(PortalState state, DBusCallContext context) : Session(state, context)
    {
        public Stage Stage { get; set; }

        public ScreenCastOptions Asked { get; set; } = new();

        public ScreenCastSource[]? Restored { get; set; }
    }
}
