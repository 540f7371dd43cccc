using DBusGen.Desktop;

namespace DBusGen.Fakes.NotificationWire;

/// <summary>A notification's time on the screen, through all its replacements. The service's lock guards it.</summary>
internal sealed class Showing(uint id)
{
    public uint Id => id;

    public TaskCompletionSource<NotificationEnd> Closed { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>The connection that sent the latest version, which alone is told what becomes of it.</summary>
    public string? Sender { get; set; }

    public FakeNotification? Latest { get; set; }

    public ITimer? Expiry { get; set; }
}
