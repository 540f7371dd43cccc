using System.Threading.Channels;

namespace DBusGen.Fakes.DesktopShared;

/// <summary>What has come to a fake, for a test to take one by one.</summary>
internal sealed class Arrivals<T>(string fakeName)
{
    private readonly Channel<T> _items = Channel.CreateUnbounded<T>();

    public void Add(T item) => _items.Writer.TryWrite(item);

    public void End() => _items.Writer.TryComplete();

    public async Task<T> NextAsync(CancellationToken cancellationToken)
    {
        try
        {
            return await _items.Reader.ReadAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (ChannelClosedException)
        {
            throw new ObjectDisposedException(fakeName);
        }
    }
}
