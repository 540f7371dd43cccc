using DBusGen;
using Microsoft.Win32.SafeHandles;

namespace Shop;

[DBusInterface("org.example.Till")]
[DBusConverter(typeof(UnixSeconds))]
internal interface ITill
{
    event Action<string, uint> Sold;

    TillState State { get; set; }

    Task<(Item Item, uint Count, DateTimeOffset When)> SellAsync(string name, Order order, DateTimeOffset when);

    ValueTask<IReadOnlyDictionary<string, uint>> GetStockAsync();

    Task PrintReceiptAsync(SafeFileHandle file);

    Task<Variant> EchoAsync(Variant value);
}

[DBusEnum(ByName = true)]
internal enum TillState
{
    Closed,
    Open,
}

[DBusStruct]
internal sealed record Item(string Name, uint Price);

[DBusDictionary]
internal sealed record Order(uint? Count = null, string? Note = null);

[DBusError("org.example.Error.SoldOut")]
internal sealed class SoldOutException(string message) : Exception(message);

internal sealed class UnixSeconds : IDBusConverter<DateTimeOffset, long>
{
    public static long ToWire(DateTimeOffset value) => value.ToUnixTimeSeconds();

    public static DateTimeOffset FromWire(long value) => DateTimeOffset.FromUnixTimeSeconds(value);
}
