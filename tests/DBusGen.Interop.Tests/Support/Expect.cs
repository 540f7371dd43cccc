namespace DBusGen.Interop.Tests.Support;

internal static class Expect
{
    public static async Task<DBusException> ErrorAsync(string errorName, Task call)
    {
        DBusException error = await Assert.ThrowsAnyAsync<DBusException>(() => call.Guarded());
        Assert.True(errorName == error.ErrorName, $"Expected {errorName}, but got {error}");
        return error;
    }

    /// <summary>Runs a program that must fail, and returns its complaint.</summary>
    public static async Task<string> FailureAsync(string? busAddress, string file, params string[] arguments)
    {
        using ChildProgram program = ChildProgram.Start(busAddress, file, arguments);
        (int exitCode, string output) = await program.FinishAsync();
        Assert.True(exitCode != 0, $"{file} succeeded: {output}");
        return program.Errors;
    }
}
