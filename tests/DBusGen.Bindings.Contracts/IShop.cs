using DBusGen;
using DBusGen.Bindings.Contracts;

[assembly: DBusConverter(typeof(GuidAsText))]

namespace DBusGen.Bindings.Contracts;

/// <summary>Leaves its classes to the assemblies that use it.</summary>
[DBusInterface("org.example.Shop", Generate = DBusGenerate.None)]
public interface IShop
{
    event Action<Order> Ordered;

    Task<Order> OrderAsync(Item item, uint quantity = 2, CancellationToken cancellationToken = default);
}

[DBusInterface("org.example.Named")]
public interface INamed
{
    string Name { get; }
}

[DBusEnum(ByName = true)]
public enum Size
{
    Small,

    [DBusMember("x-large")]
    ExtraLarge,
}

[DBusStruct]
public readonly record struct Item(string Name, Size Size)
{
    // Declared again, and still the first field.
    public string Name { get; } = Name.Trim();
}

[DBusDictionary]
public sealed record Order([DBusMember("id")] Guid Id)
{
    public required Item Item { get; init; }

    public uint Quantity { get; init; } = 1;

    public string? Note { get; init; }

    public bool IsBulk => Quantity > 10;
}

[DBusError("org.example.Shop.Error.SoldOut")]
public sealed class SoldOutException(string message) : Exception(message);

public sealed class GuidAsText : IDBusConverter<Guid, string>
{
    public static string ToWire(Guid value) => value.ToString("N");

    public static Guid FromWire(string value) => Guid.ParseExact(value, "N");
}
