using System.Diagnostics.CodeAnalysis;
using System.Net.Sockets;
using Step = DBusGen.ServicePackages.SharedStream<byte[]>.Step;

namespace DBusGen.Bluetooth;

/// <summary>Notifications that come as packets on a socket, which BlueZ gives to one subscriber only.</summary>
[SuppressMessage("Design", "CA1001", Justification = "EndAsync disposes it, which each owner calls.")]
internal sealed partial class NotificationSocket : INotificationSource
{
    private const short HungUp = 0x10;

    // BlueZ 5.82 never answers if the device refuses. Pairing first can take 30 seconds, and so can the device.
    private static readonly TimeSpan LongestAcquiring = TimeSpan.FromSeconds(60);

    private readonly Lock _gate = new();
    private readonly DeviceLink _link;
    private readonly GattCharacteristic _characteristic;

    // Disposing a part of the stream ends the whole, and leaves what has arrived to be read.
    private readonly DBusMergedSubscription<Step> _packets;
    private Socket? _socket;
    private Step? _end;
    private Task _reading = Task.CompletedTask;

    public NotificationSocket(DeviceLink link, GattCharacteristic characteristic)
    {
        _link = link;
        _characteristic = characteristic;
        _packets = new(link.Bus);
        Steps = new(link.Bus);
        Steps.Add(_packets, step => step);
    }

    public DBusMergedSubscription<Step> Steps { get; }

    /// <summary>The call is not cancelled, since BlueZ would send the socket all the same.</summary>
    public async Task AcquireAsync(CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        NotifySourceProxy source = BlueZ.Open<NotifySourceProxy>(_link.Bus, _characteristic.Proxy.Path);
        var acquiring = source.AcquireNotifyAsync(BlueZ.NoOptions, new() { Timeout = LongestAcquiring });
        await _link.TryAsync(acquiring, $"subscribe to {_characteristic} exclusively").ConfigureAwait(false);
        var socket = new Socket((await acquiring.ConfigureAwait(false)).Socket);
        lock (_gate)
        {
            if (_end is not null)
            {
                socket.Dispose();
                return;
            }

            _socket = socket;
            _reading = Task.Run(() => ReadAsync(socket), CancellationToken.None);
        }
    }

    public Task EndAsync(DBusException? cause)
    {
        lock (_gate)
        {
            _end ??= Step.End(cause);
            if (_socket is null)
            {
                Steps.Post(_end);
                _packets.Dispose();
            }

            // The reader takes what is queued, and then finds the end.
            _socket?.Shutdown(SocketShutdown.Both);
            return _reading;
        }
    }

    /// <summary>An empty packet and the end of the socket both read as no bytes.</summary>
    private static bool HasEnded(Socket socket)
    {
        var request = new PollRequest { Descriptor = (int)socket.Handle };
        return Poll(ref request, 1, 0) > 0 && (request.Found & HungUp) != 0 && socket.Available == 0;
    }

    [LibraryImport("libc", EntryPoint = "poll")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    private async Task ReadAsync(Socket socket)
    {
        byte[] buffer = new byte[BlueZ.MaxValueLength];
        try
        {
            while (await socket.ReceiveAsync(buffer).ConfigureAwait(false) is var length && (length > 0 || !HasEnded(socket)))
            {
                Steps.Post(Step.Give(buffer[..length]));
            }
        }
        catch (SocketException)
        {
            // That is an end like any other.
        }

        lock (_gate)
        {
            _socket = null;
            socket.Dispose();
            _end ??= Step.End(_link.AttributeGone());
            Steps.Post(_end);
            _packets.Dispose();
        }
    }

    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Found;
    }
}
