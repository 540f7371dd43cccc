using DBusGen.Tests.Support;

namespace DBusGen.Tests.Service;

public sealed class DeepValueTests
{
    [Fact]
    public async Task AValueThatIsTooDeepForAListingIsReadWhileAnotherIsBeingSet()
    {
        await using PlayerRig rig = await PlayerRig.StartAsync();
        var nest = new Nest();
        rig.Service.Export("/nest", new NestStub(nest));
        var proxy = new NestProxy(rig.Client, Player.Name, "/nest");

        Task setting = proxy.SetSlowAsync(1);
        Variant read = await proxy.Properties.Deep.GetAsync().Guarded();
        nest.Stored.SetResult();

        Assert.Equal(nest.Deep, read);
        await setting.Guarded();
    }
}

[DBusInterface("org.example.Nest")]
internal interface INest
{
    Variant Deep { get; }

    [DBusProperty]
    Task<int> GetSlowAsync();

    [DBusProperty]
    Task SetSlowAsync(int value);
}

internal sealed class Nest : INest
{
    public TaskCompletionSource Stored { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Variant Deep { get; } = Enumerable.Range(0, 58).Aggregate((Variant)1, (inner, _) => Variant.CreateVariant(inner));

    public Task<int> GetSlowAsync() => Task.FromResult(0);

    public Task SetSlowAsync(int value) => Stored.Task;
}
