namespace DBusGen.Generator.Tests.Generation;

internal static class Examples
{
    public const string Player = """
        namespace Media;

        [DBusInterface("org.example.Player")]
        public interface IPlayer
        {
            Task<long> SeekAsync(long offset, CancellationToken cancellationToken = default);
            Task<(string Title, uint Length)> DescribeAsync(DBusCallContext call = default);
            [DBusNoReply] void Open(string uri, IReadOnlyDictionary<string, Variant> options);
            double Volume { get; set; }
            [DBusProperty(EmitsChanged = DBusEmitsChanged.False)] ValueTask<string[]> GetQueueAsync();
            event Action<long> Seeked;
        }
        """;

    public const string Types = """
        namespace Media;

        [DBusEnum(ByName = true)]
        public enum Status { Playing, [DBusMember("paused")] Paused }

        [DBusStruct]
        public record Track(ObjectPath Id, List<(int Start, int End)> Chapters);

        [DBusDictionary]
        public class Metadata
        {
            [DBusMember("xesam:title")] public required string Title { get; init; }
            public Status? Status { get; init; }
            public double Rating { get; init; } = 0.5;
            [DBusUnknownKeys] public Dictionary<string, Variant>? Rest { get; init; }
        }
        """;

    public const string Errors = """
        namespace Media;

        [DBusError("org.example.Error.Player")]
        public class PlayerException(string message) : Exception(message);

        [DBusError("org.example.Error.NoTrack")]
        public class NoTrackException(string message) : PlayerException(message);
        """;
}
