namespace DBusGen.Desktop.Tests.Support;

internal static class Streams
{
    public static async Task<T> NextAsync<T>(this IAsyncEnumerator<T> stream)
    {
        Assert.True(await stream.MoveNextAsync().Guarded(), "The stream has ended.");
        return stream.Current;
    }

    public static async Task<T> NextAsync<T>(this IAsyncEnumerator<T> stream, Func<T, bool> wanted)
    {
        while (!wanted(await stream.NextAsync())) { }

        return stream.Current;
    }

    public static async Task<DBusException> FailsWithAsync(this Task task, string errorName)
    {
        var error = await Assert.ThrowsAnyAsync<DBusException>(task.Guarded);
        Assert.Equal(errorName, error.ErrorName);
        return error;
    }
}
