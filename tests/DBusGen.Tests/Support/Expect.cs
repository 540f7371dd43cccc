namespace DBusGen.Tests.Support;

internal static class Expect
{
    public static async Task<DBusException> ErrorAsync(string errorName, Task call)
    {
        DBusException error = await Assert.ThrowsAnyAsync<DBusException>(() => call.Guarded());
        Assert.Equal(errorName, error.ErrorName);
        return error;
    }

    /// <summary>A signal for one thread to give another, whose continuations never run on the giver.</summary>
    public static TaskCompletionSource Gate() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
