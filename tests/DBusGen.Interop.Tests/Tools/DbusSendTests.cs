namespace DBusGen.Interop.Tests.Tools;

public sealed class DbusSendTests : ThermostatRig
{
    [Fact]
    public async Task CallsMethodsAndSetsProperties()
    {
        Assert.EndsWith(
            "string \"a=1 b=2 /x t:5\"",
            await Send($"{Name}.Describe", "dict:string:int32:a,1,b,2", "objpath:/x", "variant:uint64:5")
        );
        await Send("org.freedesktop.DBus.Properties.Set", $"string:{Name}", "string:Target", "variant:double:16");
        Assert.EndsWith("double 16\n   double 16.5", await Send($"{Name}.Adjust", "double:0.5"));
    }

    [Fact]
    public async Task ACallerThatLeavesWithoutWaitingIsStillServed()
    {
        Inbox<string> alarms = new();
        Device.Alarm += alarms.Add;

        await RunAsync("dbus-send", "--session", "--type=method_call", $"--dest={Name}", Path, $"{Name}.Raise", "string:smoke");

        Assert.Equal("smoke", await alarms.NextAsync());
    }

    [Fact]
    public async Task ItsSignalsReachUsWhetherBroadcastOrAddressed()
    {
        using DBusSubscription<DBusMessage> alarms = await Service.SubscribeAsync(new DBusMatchRule { Member = "Alarm" });

        await RunAsync("dbus-send", "--session", Path, $"{Name}.Alarm", "string:to all");
        Assert.Equal("to all", (await alarms.ReadAsync().Guarded()).ReadBody()[0].GetString());
        await RunAsync("dbus-send", "--session", $"--dest={Name}", Path, $"{Name}.Alarm", "string:to us");
        Assert.Equal("to us", (await alarms.ReadAsync().Guarded()).ReadBody()[0].GetString());
    }

    private Task<string> Send(params string[] call) =>
        RunAsync("dbus-send", ["--session", "--print-reply", $"--dest={Name}", Path, .. call]);
}
