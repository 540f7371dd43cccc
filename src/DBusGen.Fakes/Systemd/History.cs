using System.Threading.Channels;

namespace DBusGen.Fakes.SystemdWire;

/// <summary>What has come to a fake, for a test to read as a whole or to take one by one.</summary>
internal sealed class History<T>(string fakeName)
{
    private readonly Lock _gate = new();
    private readonly List<T> _all = [];
    private readonly Channel<T> _untaken = Channel.CreateUnbounded<T>();

    public void Add(T item)
    {
        lock (_gate)
        {
            _all.Add(item);
            _untaken.Writer.TryWrite(item);
        }
    }

    public T[] Copy()
    {
        lock (_gate)
        {
            return [.. _all];
        }
    }

    public async Task<T> NextAsync(CancellationToken cancellationToken)
    {
        try
        {
            return await _untaken.Reader.ReadAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (ChannelClosedException)
        {
            throw new ObjectDisposedException(fakeName);
        }
    }

    public void End() => _untaken.Writer.TryComplete();
}
