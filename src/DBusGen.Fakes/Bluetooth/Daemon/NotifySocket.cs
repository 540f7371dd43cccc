using System.Net.Sockets;

namespace DBusGen.Fakes.BlueZWire;

/// <summary>The socket of an exclusive subscription. Its members are called under the gate.</summary>
internal sealed class NotifySocket
{
    private readonly Socket _ownEnd;
    private Task _sending = Task.CompletedTask;

    public NotifySocket()
    {
        // The framework has no socketpair, and an abstract address leaves no file behind.
        var address = new UnixDomainSocketEndPoint($"\0dbusgen-fake-{Guid.NewGuid():N}");
        using var listener = new Socket(AddressFamily.Unix, SocketType.Seqpacket, ProtocolType.Unspecified);
        listener.Bind(address);
        listener.Listen(1);
        ClientEnd = new Socket(AddressFamily.Unix, SocketType.Seqpacket, ProtocolType.Unspecified);
        ClientEnd.Connect(address);
        _ownEnd = listener.Accept();
    }

    /// <summary>For the caller to send and dispose. Its handle alone would not do, since a Socket's finalizer closes that.</summary>
    public Socket ClientEnd { get; }

    /// <summary>A client writes nothing, so only its leaving makes the socket readable.</summary>
    public bool IsDeserted => _ownEnd.Poll(0, SelectMode.SelectRead);

    public Task WaitUntilDesertedAsync() => _ownEnd.ReceiveAsync(new byte[1]);

    public void Send(byte[] value) => _sending = AfterEarlierAsync(_sending, () => _ownEnd.SendAsync(value));

    public void Close() => _sending = AfterEarlierAsync(_sending, () => Task.Run(_ownEnd.Dispose));

    private static async Task AfterEarlierAsync(Task earlier, Func<Task> step)
    {
        await earlier.ConfigureAwait(false);
        try
        {
            await step().ConfigureAwait(false);
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // The client has gone.
        }
    }
}
