using DBusGen.Docs.HostingPage;
using DBusGen.Hosting;
using DBusGen.Testing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Xunit;

namespace DBusGen.Docs.TestingPage;

public sealed class TestingSnippets
{
    // begin-snippet: testing-memory
    [Fact]
    public async Task TheServiceAnswers()
    {
        await using var bus = new InMemoryBus();
        var service = await bus.ConnectAsync();
        service.Export("/greeter", new GreeterStub(new Greeter()));
        await service.RequestNameAsync("org.example.Greeter");

        var greeter = new GreeterProxy(await bus.ConnectAsync(), "org.example.Greeter", "/greeter");
        Assert.Equal("Hello, Ada!", await greeter.GreetAsync("Ada"));
    }

    // end-snippet

    // begin-snippet: testing-clock
    [Fact]
    public async Task ACallThatIsNeverAnsweredTimesOut()
    {
        var clock = new FakeTimeProvider();
        await using var bus = new InMemoryBus(new() { TimeProvider = clock });
        var service = await bus.ConnectAsync();
        await service.RequestNameAsync("org.example.Greeter");
        using var lost = bus.Drop(message => message.Member == "Greet");

        var greeter = new GreeterProxy(await bus.ConnectAsync(), "org.example.Greeter", "/greeter");
        Task call = greeter.GreetAsync("Ada");
        Assert.Equal("Ada", (await lost.NextAsync()).ReadBody()[0].GetString());
        clock.Advance(TimeSpan.FromSeconds(25));

        var error = await Assert.ThrowsAsync<DBusException>(() => call);
        Assert.Equal(DBusErrors.NoReply, error.ErrorName);
    }

    // end-snippet

    [Fact]
    public async Task TheBusStartsAHost()
    {
        var clock = new FakeTimeProvider();
        await using var bus = new InMemoryBus();
        List<IHost> hosts = [];

        // begin-snippet: testing-host
        bus.AddActivatableService("org.example.Greeter", token =>
        {
            var builder = Host.CreateEmptyApplicationBuilder(null);
            builder.Services.AddSingleton<Greeter>();
            builder
                .Services.AddDBus(bus.Address, new() { TimeProvider = clock })
                .Export<Greeter>("/greeter", greeter => new GreeterStub(greeter))
                .RequestName("org.example.Greeter");
            hosts.Add(builder.Build());
            return hosts[^1].StartAsync(token);
        });
        // end-snippet

        Assert.Equal("Hello, Ada!", await new GreeterProxy(await bus.ConnectAsync(), "org.example.Greeter", "/greeter").GreetAsync("Ada"));
        Assert.Single(hosts).Dispose();
    }

    // begin-snippet: testing-caller
    [Fact]
    public async Task OnlyRootMayWipeTheDisk()
    {
        var guest = new TestCaller { Credentials = new() { UserId = 1000 } };

        var error = await Assert.ThrowsAsync<DBusException>(() => new Disk().WipeAsync(guest.Context));

        Assert.Equal(DBusErrors.AccessDenied, error.ErrorName);
    }

    // end-snippet

    [Fact]
    public async Task APrivateDaemonStarts()
    {
        // begin-snippet: testing-daemon
        await using var bus = await PrivateBus.StartAsync();
        var connection = await bus.ConnectAsync();
        // end-snippet

        Assert.NotNull(connection.UniqueName);
    }

    // begin-snippet: testing-pair
    [Fact]
    public async Task TheServiceAnswersWithNoDaemon()
    {
        var (service, client) = DBusConnection.CreatePair();
        await using (service)
        await using (client)
        {
            service.Export("/greeter", new GreeterStub(new Greeter()));
            Assert.Equal("Hello, Ada!", await new GreeterProxy(client, null, "/greeter").GreetAsync("Ada"));
        }
    }
    // end-snippet
}

internal sealed class Disk
{
    public bool IsWiped { get; private set; }

    public async Task WipeAsync(DBusCallContext call)
    {
        DBusCredentials caller = await call.GetCredentialsAsync();
        IsWiped = caller.UserId == 0 ? true : throw new DBusException(DBusErrors.AccessDenied, "Only root may do that.");
    }
}
