using DBusGen.Desktop;

namespace DBusGen.Fakes.NotificationWire;

/// <summary>Turns the arguments of <c>Notify</c> into the package's types. Like a real server, it skips what it cannot read.</summary>
internal static class NotificationReader
{
    public static NotificationAction[] ReadActions(string[] pairs) =>
        [.. pairs.Chunk(2).Where(pair => pair.Length == 2).Select(pair => new NotificationAction(pair[0], pair[1]))];

    public static TimeSpan? ReadTimeout(int milliseconds) =>
        milliseconds switch
        {
            < 0 => null,
            0 => Timeout.InfiniteTimeSpan,
            _ => TimeSpan.FromMilliseconds(milliseconds),
        };

    public static NotificationUrgency ReadUrgency(IReadOnlyDictionary<string, Variant> hints) =>
        hints.TryGetValue("urgency", out Variant hint) && hint.TryGet(out byte urgency)
            ? (NotificationUrgency)urgency
            : NotificationUrgency.Normal;

    public static string? ReadAppId(IReadOnlyDictionary<string, Variant> hints) =>
        hints.TryGetValue("desktop-entry", out Variant hint) && hint.Type == DBusType.String ? hint.GetString() : null;

    public static bool IsResident(IReadOnlyDictionary<string, Variant>? hints) =>
        hints is not null && hints.TryGetValue("resident", out Variant hint) && hint.TryGet(out bool isResident) && isResident;

    public static RgbaImage? ReadImage(IReadOnlyDictionary<string, Variant> hints)
    {
        if (!hints.TryGetValue("image-data", out Variant hint) || !hint.TryGet<(int, int, int, bool, int, int, byte[])>(out var image))
        {
            return null;
        }

        (int width, int height, _, _, _, _, byte[] pixels) = image;
        bool isPackedRgba = width > 0 && height > 0 && pixels.Length == 4L * width * height;
        return isPackedRgba ? new RgbaImage(width, height, pixels) : null;
    }
}
