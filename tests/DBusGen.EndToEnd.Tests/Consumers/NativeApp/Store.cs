using DBusGen;
using Microsoft.Win32.SafeHandles;

namespace Shop;

internal sealed class Store : ITill, IShelf
{
    private readonly Dictionary<string, uint> _stock = new() { ["tea"] = 10 };

    public event Action<string, uint>? Sold;

    public TillState State { get; set; }

    public string Name => "shelf";

    public async Task<(Item Item, uint Count, DateTimeOffset When)> SellAsync(string name, Order order, DateTimeOffset when)
    {
        await Task.Yield();
        Item item = new Item(name, 3);
        uint count = order.Count ?? 1;
        _stock[name] = _stock.TryGetValue(name, out uint left) ? left - count : throw new SoldOutException($"No {name}.");
        Sold?.Invoke(name, count * item.Price);
        return (item, count, when.AddDays(1));
    }

    public ValueTask<IReadOnlyDictionary<string, uint>> GetStockAsync() => new(_stock);

    public async Task PrintReceiptAsync(SafeFileHandle file)
    {
        await using var writer = new StreamWriter(new FileStream(file, FileAccess.Write));
        await writer.WriteAsync("receipt for tea");
    }

    public Task<Variant> EchoAsync(Variant value) => Task.FromResult(value);

    public Task<((uint, uint) Place, Dictionary<string, Variant> Details)> FindAsync(string[] names, DBusCallContext call = default) =>
        Task.FromResult(((0u, (uint)names.Length), new Dictionary<string, Variant> { ["label"] = "top" }));
}
