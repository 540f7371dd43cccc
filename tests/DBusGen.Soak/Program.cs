using DBusGen.Soak;

// A short run first, so that the baseline already holds what the runtime sets up once.
Console.WriteLine("warming up");
await Traffic.RunAsync(20_000);
await Restarts.RunAsync(2);
Resources baseline = await Resources.MeasureAsync();

Console.WriteLine(await Traffic.RunAsync(500_000));
Console.WriteLine(await Restarts.RunAsync(100));
Console.WriteLine(await Idle.RunAsync());
foreach (int objects in (int[])[1000, 10_000, 100_000])
{
    Console.WriteLine(await Scaling.ObjectsAsync(objects));
}

foreach (int subscriptions in (int[])[100, 1000, 10_000])
{
    Console.WriteLine(await Scaling.SubscriptionsAsync(subscriptions));
}

Resources after = await Resources.MeasureAsync();
Console.WriteLine($"before: {baseline}\nafter:  {after}");
after.AssertNoGrowthSince(baseline);
