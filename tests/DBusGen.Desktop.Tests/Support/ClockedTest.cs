namespace DBusGen.Desktop.Tests.Support;

/// <summary>An application on a bus in memory, whose clock moves only when the test turns it.</summary>
public abstract class ClockedTest : IAsyncLifetime
{
    protected ClockedTest() => Bus = new InMemoryBus(new() { TimeProvider = Clock });

    protected static TimeSpan CallTimeout { get; } = new DBusConnectionOptions().CallTimeout;

    protected FakeTimeProvider Clock { get; } = new();

    protected InMemoryBus Bus { get; }

    protected DBusConnection App { get; private set; } = null!;

    /// <summary>What the application's connection has reported as unhandled.</summary>
    protected Inbox<Exception> Reports { get; } = new();

    public virtual async Task InitializeAsync()
    {
        App = await Bus.ConnectAsync();
        App.UnhandledError += (_, report) => Reports.Add(report.Exception);
    }

    public virtual async Task DisposeAsync() => await Bus.DisposeAsync();

    /// <summary>Loses the call that <paramref name="cause"/> brings about, and lets its time run out.</summary>
    protected async Task<T> LoseCallAsync<T>(string member, Func<T> cause)
    {
        T caused;
        using (MessageTap lost = Bus.Drop(message => message.Member == member))
        {
            caused = cause();
            await lost.NextAsync().Guarded();
        }

        Clock.Advance(CallTimeout);
        return caused;
    }

    /// <summary>Keeps the call that <paramref name="cause"/> brings about from its service for longer than a call may take.</summary>
    protected async Task StallCallAsync(string member, Func<Task> cause)
    {
        using MessageTap held = Bus.Hold(message => message.Member == member);
        await cause().Guarded();
        await held.NextAsync().Guarded();
        Clock.Advance(CallTimeout);
    }

    /// <summary>Disposes the connection while the stream waits for its first item, and for the answer to this call.</summary>
    protected async Task AssertEndsQuietlyDuringAsync<T>(string member, IAsyncEnumerable<T> stream)
    {
        using MessageTap lost = Bus.Drop(message => message.Member == member);
        Task<List<T>> reading = stream.ToListAsync().Guarded();
        await lost.NextAsync().Guarded();

        await App.DisposeAsync();

        Assert.Empty(await reading);
    }

    /// <summary>Disposes the connection while the stream waits for a later item.</summary>
    protected async Task AssertEndsQuietlyAsync<T>(IAsyncEnumerator<T> stream)
    {
        Task<bool> next = stream.MoveNextAsync().Guarded();

        await App.DisposeAsync();

        Assert.False(await next);
    }
}
