using DBusGen;
using DBusGen.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Shop;

const string Name = "org.example.Shop";

var builder = Host.CreateEmptyApplicationBuilder(null);
if (args is ["serve"])
{
    builder
        .Services.AddSingleton<Store>()
        .AddDBusSession()
        .Export((connection, _) => connection.ExportObjectManager("/shop"))
        .Export<Store>("/shop/till", store => new TillStub(store))
        .Export<Store>("/shop/shelf", store => new ShelfStub(store))
        .RequestName(Name);
    using IHost service = builder.Build();
    await service.StartAsync();
    Console.WriteLine("ready");
    await service.WaitForShutdownAsync();
    return;
}

builder.Services.AddDBusSession().AddProxy<ITill, TillProxy>(Name, "/shop/till");
builder.Services.AddHealthChecks().AddDBus();
using IHost client = builder.Build();
var till = client.Services.GetRequiredService<ITill>();
var proxy = client.Services.GetRequiredService<TillProxy>();

using var view = await DBusObjectView.CreateAsync(proxy.Connection, Name, "/shop");
Console.WriteLine($"view: {string.Join(", ", view.GetPaths().Select(path => path.Value).Order())}");
Console.WriteLine($"cached: {view.GetProxy<TillProxy>("/shop/till")!.State}");

using var states = await proxy.Properties.State.WatchAsync();
await proxy.Properties.State.SetAsync(TillState.Open);
Console.WriteLine($"watched: {await states.ReadAsync()}");

using var sales = await proxy.Signals.Sold.SubscribeAsync();
var (item, count, when) = await till.SellAsync("tea", new Order(Count: 2), new DateTimeOffset(2030, 1, 1, 0, 0, 0, TimeSpan.Zero));
Console.WriteLine(FormattableString.Invariant($"sold: {item} x{count} at {when:yyyy-MM-dd}"));
var (sold, total) = await sales.ReadAsync();
Console.WriteLine($"signal: {sold} {total}");
Console.WriteLine($"stock: {string.Join(", ", (await till.GetStockAsync()).Select(pair => $"{pair.Key}={pair.Value}"))}");

try
{
    await till.SellAsync("cake", new Order(), when);
}
catch (SoldOutException error)
{
    Console.WriteLine($"error: {error.Message}");
}

await using (
    var receipt = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose)
)
{
    await till.PrintReceiptAsync(receipt.SafeFileHandle);
    receipt.Position = 0;
    Console.WriteLine($"descriptor: {await new StreamReader(receipt).ReadToEndAsync()}");
}

Console.WriteLine($"variant: {(await till.EchoAsync(item.ToVariant())).ToItem()}");

ShelfProxy shelf = view.GetProxies<ShelfProxy>().Single();
var ((row, column), details) = await shelf.FindAsync(["tea", "cake"]);
Console.WriteLine($"xml: {shelf.Name} {row} {column}, label {details["label"]}");
Console.WriteLine($"health: {(await client.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync()).Status}");
await Typed.ShowAsync(proxy.Connection);
