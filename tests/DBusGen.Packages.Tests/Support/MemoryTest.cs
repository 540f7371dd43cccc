namespace DBusGen.SystemTests.Support;

/// <summary>A test with a bus in memory, on which it is root, and a clock that stands still.</summary>
public abstract class MemoryTest : SuiteTest, IAsyncLifetime
{
    protected MemoryTest() => Memory = OwnAsync(new InMemoryBus(new() { TimeProvider = Clock }));

    protected FakeTimeProvider Clock { get; } = new();

    protected InMemoryBus Memory { get; }

    protected DBusConnectionOptions FakeOptions => new() { TimeProvider = Clock };

    public virtual async Task InitializeAsync() => Bus = await ConnectAsync();

    public Task DisposeAsync() => CleanUpAsync();

    /// <summary>Turns the clock until <see cref="SuiteTest.Bus"/> reports that a call has had no answer in time.</summary>
    protected async Task OutlastCallAsync()
    {
        Task<Exception> report = Reported.NextAsync();
        await Clock.TurnUntilAsync(report, TimeSpan.FromSeconds(10));
        DBusException error = Assert.IsType<DBusException>(await report, exactMatch: false);
        Assert.Equal(DBusNoReplyReason.TimedOut, error.NoReplyReason);
    }

    protected async Task<DBusConnection> ConnectAsync(uint userId = 0) =>
        OwnConnection(await Memory.ConnectWithCredentialsAsync(new() { UserId = userId, ProcessId = Environment.ProcessId }));
}
