using System.Runtime.InteropServices;
using DBusGen.Introspection;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Service;

/// <summary>Where getters run, and what a broken one costs.</summary>
public sealed class GetterTests
{
    public static TheoryData<string> Faults =>
        ["throws", "null", "NUL", "half a pair", "empty variant", "too deep", "too large", "closed handle", "too many handles"];

    [Theory]
    [InlineData("GetAll")]
    [InlineData("GetManagedObjects")]
    public async Task PlainGettersWaitForARunningHandlerAfterAnAsyncOne(string method)
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        meters.Rig.Service.ExportObjectManager("/");
        var slow = new TaskCompletionSource<int>();
        List<string> events = [];
        TaskCompletionSource asked = Expect.Gate();
        meters.Meter.OnGetSlow = () =>
        {
            asked.SetResult();
            return slow.Task;
        };
        meters.Meter.AfterReadText = () => events.Add("getter");
        meters.Meter.OnRun = () =>
        {
            Task.Run(() => slow.SetResult(1)).Block();
            events.Add("handler ends");
            return Task.CompletedTask;
        };

        Task listing = method == "GetAll" ? meters.GetAllAsync() : DBusObjectView.CreateAsync(meters.Rig.Client, Player.Name, "/");
        await asked.Task.Guarded();
        await Task.WhenAll(meters.Proxy.RunAsync(), listing).Guarded();

        Assert.Equal(["handler ends", "getter"], events);
    }

    [Fact]
    public async Task TheGetterAfterAnAsyncSetterWaitsForARunningHandler()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        var setter = new TaskCompletionSource();
        meters.Meter.BeforeSetLevel = _ => setter.Task;
        meters.Meter.OnRun = () =>
        {
            Task.Run(setter.SetResult).Block();
            meters.Meter.Level = 2;
            return Task.CompletedTask;
        };

        await Task.WhenAll(meters.Proxy.SetLevelAsync(1), meters.Proxy.RunAsync()).Guarded();

        Assert.Equal(["""{"Level": <2>} []"""], await meters.TakeSentAsync());
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public async Task ABrokenPropertyCostsOnlyItself(string fault)
    {
        await using MeterRig meters = await MeterRig.StartAsync(new() { MaxSendSize = 4096, MaxSendHandles = 0 });
        using var file = File.OpenHandle("/dev/null");
        meters.Meter.IsMuted = true;
        string broken = Break(meters.Meter, fault, file);
        meters.Meter.IsMuted = false;
        meters.Meter.OnRun = () =>
        {
            meters.Meter.RaiseChanged("Level");
            meters.Meter.RaiseChanged(broken);
            return Task.CompletedTask;
        };

        await meters.Proxy.RunAsync().Guarded();
        Assert.Equal([$$"""{"Level": <0>} ["{{broken}}"]"""], await meters.TakeSentAsync());
        Assert.Contains($"{broken} was announced without its value", (await meters.Rig.ServiceErrors.NextAsync()).Description);

        string all = await meters.GetAllAsync();
        Assert.DoesNotContain(broken, all);
        Assert.Contains("\"Slow\": <1>", all);
        Assert.Contains($"{broken} of /meter was left out", (await meters.Rig.ServiceErrors.NextAsync()).Description);

        meters.Rig.Service.ExportObjectManager("/");
        using DBusObjectView view = await DBusObjectView.CreateAsync(meters.Rig.Client, Player.Name, "/");
        meters.Rig.Service.Export("/again", new MeterStub(meters.Meter));
        await meters.Rig.SyncAsync();
        Assert.Equal([0, 0], view.GetProxies<MeterProxy>().Select(meter => meter.Level));
    }

    [Fact]
    public async Task AnAsyncGetterThatFailsCostsOnlyItself()
    {
        await using MeterRig meters = await MeterRig.StartAsync();
        meters.Meter.OnGetSlow = () => Task.FromException<int>(new IOException("no sensor"));

        Assert.Equal("""{"Level": <0>, "Text": <"text">, "Extra": <<0>>, "Value": <[]>}""", await meters.GetAllAsync());
        Assert.Equal("no sensor", (await meters.Rig.ServiceErrors.NextAsync()).Exception.Message);
    }

    [Fact]
    public async Task ValuesThatAreOnlyTooLargeTogetherAreInvalidated()
    {
        await using MeterRig meters = await MeterRig.StartAsync(new() { MaxSendSize = 4096 });
        meters.Meter.OnRun = () =>
        {
            meters.Meter.Text = new string('x', 3000);
            meters.Meter.Extra = meters.Meter.Text;
            return Task.CompletedTask;
        };

        await meters.Proxy.RunAsync().Guarded();

        Assert.Equal(["""{} ["Text", "Extra"]"""], await meters.TakeSentAsync());
    }

    [Fact]
    public async Task IntrospectionSaysHowEachPropertyIsReallyAnnounced()
    {
        await using MeterRig meters = await MeterRig.StartAsync();

        meters.Meter.RaiseChanged("Slow");
        meters.Meter.RaiseChanged("Level");

        Assert.Equal(["""{} ["Slow"]""", """{"Level": <0>} []"""], await meters.TakeSentAsync());
        DBusMessage xml = await meters.Rig.Client.CallAsync(DBusMessage.CreateCall(Player.Name, Meter.Path, null, "Introspect"));
        IEnumerable<IntrospectionProperty> properties = IntrospectionNode.Parse(xml.ReadBody()[0].GetString()).Interfaces[^1].Properties;
        Assert.Equal(
            ["Slow invalidates"],
            properties.SelectMany(property => property.Annotations.Select(mode => $"{property.Name} {mode.Value}"))
        );
    }

    /// <summary>Returns the name of the property that it broke.</summary>
    private static string Break(Meter meter, string fault, SafeHandle file)
    {
        switch (fault)
        {
            case "throws":
                meter.AfterReadText = () => throw new InvalidOperationException("broken");
                return "Text";
            case "null":
                meter.Text = null!;
                return "Text";
            case "NUL":
                meter.Text = "a\0b";
                return "Text";
            case "half a pair":
                meter.Text = "\ud800";
                return "Text";
            case "too large":
                meter.Text = new string('x', 5000);
                return "Text";
            case "empty variant":
                meter.Extra = default;
                return "Extra";
            case "too deep":
                meter.Extra = Enumerable.Range(0, 60).Aggregate((Variant)1, (inner, _) => Variant.CreateVariant(inner));
                return "Extra";
            case "closed handle":
                meter.Extra = Variant.CreateHandle(file);
                file.Dispose();
                return "Extra";
            default:
                meter.Extra = Variant.CreateHandle(file);
                return "Extra";
        }
    }
}
