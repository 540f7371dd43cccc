using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>A finished message that waits its turn. It owns a copy of the bytes, and duplicates of the descriptors.</summary>
internal sealed class WaitingCall : IDisposable
{
    private readonly byte[] _bytes;
    private readonly SafeHandle[]? _handles;

    public WaitingCall(ref OutgoingMessage message, SendQueue sender, string destination)
    {
        _handles = sender.Prepare(ref message);
        _bytes = message.Bytes.ToArray();
        Destination = destination;
    }

    public string Destination { get; }

    /// <summary>Where the call table has the call for now. Zero for a call that wants no reply.</summary>
    public long Key { get; set; }

    public int Weight => _bytes.Length + ((_handles?.Length ?? 0) * Frame.HandleWeight);

    /// <summary>Those who wait for this and all before it to have been sent.</summary>
    public TaskCompletionSource? Sent { get; set; }

    /// <summary>Returns the serial, or zero if the call has ended meanwhile.</summary>
    public uint Send(SendQueue sender)
    {
        OutgoingMessage message = OutgoingMessage.FromFinished(_bytes, _handles);
        try
        {
            return sender.SendWaiting(ref message, Key);
        }
        finally
        {
            message.Dispose();
        }
    }

    public void Dispose()
    {
        Descriptors.CloseAll(_handles);
        Sent?.TrySetResult();
    }
}
