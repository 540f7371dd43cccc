namespace DBusGen.SystemTests.Support;

/// <summary>
/// What a test has both beside the real daemons and beside the fakes. Each of the two projects derives its own drivers from this, with the
/// same names and members, and the shared suites derive from those. A test fails if a connection of its own has reported any error.
/// </summary>
public abstract class SuiteTest
{
    private readonly Stack<Func<ValueTask>> _cleanUps = new();

    protected DBusConnection Bus { get; set; } = null!;

    protected Inbox<Exception> Reported { get; } = new();

    /// <summary>Gives the name of the error that a call fails with, or "none".</summary>
    protected static async Task<string> GetErrorAsync(Task call)
    {
        try
        {
            await call.Guarded();
            return "none";
        }
        catch (DBusException error)
        {
            return error.ErrorName;
        }
    }

    /// <summary>Shows all lines if they differ, since another run in the machine takes minutes.</summary>
    protected static void AssertLines(string expected, IEnumerable<string> lines)
    {
        string actual = string.Join('\n', lines);
        Assert.True(expected == actual, $"Expected:\n{expected}\n\nActual:\n{actual}");
    }

    protected async Task CleanUpAsync()
    {
        while (_cleanUps.TryPop(out Func<ValueTask>? cleanUp))
        {
            await cleanUp().AsTask().Guarded();
        }

        Assert.Empty(await Reported.TakeAsync(Reported.Count));
    }

    protected DBusConnection OwnConnection(DBusConnection connection)
    {
        connection.UnhandledError += (_, report) => Reported.Add(report.Exception);
        return OwnAsync(connection);
    }

    protected T Own<T>(T part)
        where T : IDisposable
    {
        _cleanUps.Push(() =>
        {
            part.Dispose();
            return default;
        });
        return part;
    }

    protected T OwnAsync<T>(T part)
        where T : IAsyncDisposable
    {
        _cleanUps.Push(part.DisposeAsync);
        return part;
    }

    /// <summary>Reads a stream in the background until the test ends.</summary>
    protected Reading<T> Read<T>(IAsyncEnumerable<T> stream) => OwnAsync(new Reading<T>(stream));
}
