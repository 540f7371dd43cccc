using System.Threading.Channels;
using DBusGen.Bluetooth;
using DBusGen.Fakes.BlueZWire;

namespace DBusGen.Fakes;

/// <summary>The notifications or indications that a <see cref="FakeCentral"/> gets from one characteristic, until this is disposed.</summary>
public sealed class FakeGattSubscription : IDisposable
{
    private readonly Link _link;
    private readonly GattAttribute _attribute;
    private readonly Channel<byte[]> _values = Channel.CreateUnbounded<byte[]>();
    private volatile bool _isDisposed;

    internal FakeGattSubscription(Link link, GattAttribute attribute)
    {
        _link = link;
        _attribute = attribute;
    }

    internal bool IsDisposed => _isDisposed;

    /// <summary>Gives the values one by one, from the first, and waits if need be.</summary>
    /// <exception cref="BluetoothException">All have been given, and the link or the service has ended.</exception>
    /// <exception cref="ObjectDisposedException">All have been given, and this is disposed.</exception>
    public async Task<byte[]> NextAsync(CancellationToken cancellationToken = default)
    {
        try
        {
            return await _values.Reader.ReadAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (ChannelClosedException)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            throw new BluetoothException(BluetoothError.NotConnected, $"The link has ended, or {_attribute.Uuid} is no longer served.");
        }
    }

    /// <summary>Unsubscribes.</summary>
    public void Dispose()
    {
        lock (_attribute.Owner.Air.Gate)
        {
            if (!_isDisposed)
            {
                _isDisposed = true;
                _attribute.Unsubscribe(_link);
            }
        }
    }

    /// <summary>It is called under the gate. A subscription that is refused counts as disposed.</summary>
    internal async Task StartAsync()
    {
        var subscriber = new Subscriber(value => _values.Writer.TryWrite(value), () => _values.Writer.TryComplete());
        try
        {
            await _link.Requests.SubscribeAsync(_attribute, subscriber).ConfigureAwait(false);
        }
        catch (AttException)
        {
            Dispose();
            throw;
        }
    }
}
