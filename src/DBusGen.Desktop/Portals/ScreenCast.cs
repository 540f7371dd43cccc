namespace DBusGen.Desktop;

/// <summary>One recorded monitor or window. What the desktop does not say is null.</summary>
/// <param name="NodeId">Its node in PipeWire.</param>
public sealed record ScreenCastSource(uint NodeId)
{
    /// <summary>The node's serial, which unlike its id is never used again.</summary>
    public ulong? Serial { get; init; }

    /// <summary>A name that stays the same when the cast is restored.</summary>
    public string? Id { get; init; }

    /// <summary>What it shows.</summary>
    public ScreenCastSources? Kind { get; init; }

    /// <summary>Where a monitor is, in the desktop's units.</summary>
    public (int X, int Y)? Position { get; init; }

    /// <summary>Its size in the desktop's units, which need not be pixels.</summary>
    public (int Width, int Height)? Size { get; init; }
}

/// <summary>A running screen cast. Dispose it to stop.</summary>
public sealed class ScreenCast : IAsyncDisposable
{
    private readonly ScreenCastPortalProxy _portal;
    private readonly PortalSession _session;

    internal ScreenCast(ScreenCastPortalProxy portal, PortalSession session, IReadOnlyDictionary<string, Variant> results)
    {
        _portal = portal;
        _session = session;
        Started started = Variant.Create(results).Get<Started>();
        RestoreToken = started.RestoreToken;
        Sources = Array.ConvertAll(started.Streams, stream => ToSource(stream.NodeId, stream.Details));
    }

    /// <summary>What the user chose to share.</summary>
    public IReadOnlyList<ScreenCastSource> Sources { get; }

    /// <summary>Keep this for the next cast's <see cref="ScreenCastOptions.RestoreToken"/>.</summary>
    public string? RestoreToken { get; }

    /// <inheritdoc cref="PortalSession.Closed"/>
    public Task Closed => _session.Closed;

    /// <summary>Connects to PipeWire, for <c>pw_context_connect_fd</c> or GStreamer's <c>pipewiresrc</c>. You own the descriptor.</summary>
    public Task<SafeHandle> OpenPipeWireAsync(CancellationToken cancellationToken = default) =>
        _portal.OpenPipeWireRemoteAsync(_session.Path, new Dictionary<string, Variant>(), cancellationToken);

    /// <summary>Stops the cast.</summary>
    public ValueTask DisposeAsync() => _session.DisposeAsync();

    private static ScreenCastSource ToSource(uint nodeId, StreamDetails details) =>
        new(nodeId)
        {
            Serial = details.Serial,
            Id = details.Id,
            Kind = details.Kind,
            Position = details.Position,
            Size = details.Size,
        };

    [DBusDictionary]
    internal sealed record Started(
        [DBusMember("streams")] (uint NodeId, StreamDetails Details)[] Streams,
        [DBusMember("restore_token")] string? RestoreToken
    );

    [DBusDictionary(Lenient = true)]
    internal sealed record StreamDetails(
        [DBusMember("pipewire-serial")] ulong? Serial,
        [DBusMember("id")] string? Id,
        [DBusMember("source_type")] ScreenCastSources? Kind,
        [DBusMember("position")] (int, int)? Position,
        [DBusMember("size")] (int, int)? Size
    );
}
