using System.Runtime.InteropServices;
using DBusGen.Tests.Support;

namespace DBusGen.Tests.Connection;

public sealed class ProcessHandleTests
{
    [Fact]
    public async Task APeersHandleComesFromTheKernel()
    {
        using ScriptedPeer peer = await ScriptedPeer.StartAsync();
        var player = new Player
        {
            OnRun = async (_, context) =>
            {
                using SafeHandle? process = await context.OpenProcessHandleAsync();
                return process is null ? "none" : await File.ReadAllTextAsync($"/proc/self/fdinfo/{process.DangerousGetHandle()}");
            },
        };
        peer.Connection.Export(Player.Path, new PlayerStub(player));

        peer.Send(DBusMessage.CreateCall(null, Player.Path, null, "Run", ""));

        bool kernelOffersIt = Environment.OSVersion.Version >= new Version(6, 5);
        Assert.Contains(
            kernelOffersIt ? $"Pid:\t{Environment.ProcessId}\n" : "none",
            (await peer.ReceiveAsync()).ReadBody()[0].GetString()
        );
    }

    [Fact]
    public async Task OnABusItIsTheDescriptorThatTheBusSends()
    {
        using ScriptedPeer bus = await ScriptedPeer.StartBusAsync();
        using var pipe = new WatchedPipe();
        var credentials = new Dictionary<string, Variant> { ["ProcessID"] = 7u, ["ProcessFD"] = Variant.CreateHandle(pipe.WriteEnd) };

        Task<SafeHandle?> opening = bus.Connection.OpenProcessHandleAsync(":1.7");
        await bus.AnswerAsync("GetConnectionCredentials", Variant.CreateDictionary(credentials));

        WatchedPipe.WriteAndClose((await opening.Guarded())!, "the same");
        Assert.Equal("the same", await pipe.ReadToEndAsync());
    }

    [Fact]
    public async Task ABusThatSendsNoDescriptorGivesNull()
    {
        using ScriptedPeer bus = await ScriptedPeer.StartBusAsync();

        Task<SafeHandle?> opening = bus.Connection.OpenProcessHandleAsync(":1.7");
        await bus.AnswerAsync("GetConnectionCredentials", Variant.CreateDictionary(new Dictionary<string, Variant> { ["ProcessID"] = 7u }));

        Assert.Null(await opening.Guarded());
    }
}
