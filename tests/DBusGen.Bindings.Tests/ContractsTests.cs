using DBusGen;
using DBusGen.Bindings.Contracts;

[assembly: DBusBindings(typeof(IShop))]

namespace DBusGen.Bindings.Tests;

/// <summary>Interfaces and types that the generator sees only as metadata.</summary>
public sealed class ContractsTests : PairTest
{
    private static readonly Guid OrderId = new("00000000-0000-0000-0000-000000000042");
    private static readonly Item Hat = new("hat", Size.ExtraLarge);

    [DBusInterface("org.example.Branch")]
    internal interface IBranch : IShop, INamed
    {
        new int Name { get; }
    }

    [Fact]
    public async Task AReferencedInterfaceGetsItsClassesHere()
    {
        ShopProxy shop = Serve<ShopProxy>(new ShopStub(new Branch()));

        Assert.Equal(typeof(ContractsTests).Assembly, typeof(ShopProxy).Assembly);
        Assert.Equal(new Order(OrderId) { Item = Hat, Quantity = 2 }, await shop.OrderAsync(Hat));
        Assert.Equal(
            [Vardict(("id", "00000000000000000000000000000042"), ("Item", Variant.CreateStruct("hat", "x-large")), ("Quantity", 5u))],
            await CallRawAsync("org.example.Shop", "Order", Hat.ToVariant(), 5u)
        );
    }

    [Fact]
    public async Task AReferencedErrorClassIsMapped() =>
        Assert.Equal(
            "hat",
            (await Assert.ThrowsAsync<SoldOutException>(() => Serve<ShopProxy>(new ShopStub(new Branch())).OrderAsync(Hat, 100))).Message
        );

    [Fact]
    public async Task EachInheritedMemberKeepsItsOwnInterface()
    {
        BranchProxy branch = Serve<BranchProxy>(new BranchStub(new Branch()));
        await using var orders = await new ShopProxy(Client, null, Path).Signals.Ordered.SubscribeAsync();

        Order order = await branch.OrderAsync(Hat);
        BranchProxy.PropertySnapshot all = await branch.Properties.GetAllAsync();

        Assert.Equal(order, await orders.ReadAsync().Guarded());
        Assert.Equal((7, "north", "north"), (branch.Name, ((INamed)branch).Name, new NamedProxy(Client, null, Path).Name));
        Assert.Equal((7, "north"), (all.Name, all.NamedName));
        Assert.Single((await IntrospectAsync("org.example.Shop")).Elements("method"));
    }

    private sealed class Branch : IBranch
    {
        public event Action<Order>? Ordered;

        public int Name => 7;

        string INamed.Name => "north";

        public Task<Order> OrderAsync(Item item, uint quantity, CancellationToken cancellationToken)
        {
            Order order = quantity < 100 ? new Order(OrderId) { Item = item, Quantity = quantity } : throw new SoldOutException(item.Name);
            Ordered?.Invoke(order);
            return Task.FromResult(order);
        }
    }
}
