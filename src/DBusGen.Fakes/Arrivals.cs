using System.Threading.Channels;

namespace DBusGen.Fakes;

/// <summary>
/// What has come to a fake, for a test to take one by one. Those who wait are served in the order in which they began to.
/// </summary>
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
