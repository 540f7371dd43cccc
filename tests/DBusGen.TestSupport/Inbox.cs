using System.Threading.Channels;

namespace DBusGen.TestSupport;

/// <summary>Collects what callbacks receive, for a test to await in order.</summary>
public sealed class Inbox<T>
{
    private readonly Channel<T> _items = Channel.CreateUnbounded<T>();

    public int Count => _items.Reader.Count;

    public void Add(T item) => _items.Writer.TryWrite(item);

    public Task<T> NextAsync() => _items.Reader.ReadAsync().Guarded();

    /// <summary>Skips items until one fits.</summary>
    public async Task<T> NextAsync(Func<T, bool> wanted)
    {
        T item;
        while (!wanted(item = await NextAsync())) { }

        return item;
    }

    public async Task<List<T>> TakeAsync(int count)
    {
        List<T> items = [];
        while (items.Count < count)
        {
            items.Add(await NextAsync());
        }

        return items;
    }
}
