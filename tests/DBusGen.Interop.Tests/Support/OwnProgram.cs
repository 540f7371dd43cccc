namespace DBusGen.Interop.Tests.Support;

/// <summary>This assembly as a program, for tests of what depends on a process's environment or namespaces.</summary>
internal static class OwnProgram
{
    public static string[] Command(params string[] arguments) =>
        [Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", typeof(OwnProgram).Assembly.Location, .. arguments];

    public static async Task<int> Main(string[] arguments)
    {
        try
        {
            await RunAsync(arguments[0], arguments[1]);
            return 0;
        }
        catch (DBusException error)
        {
            await Console.Error.WriteLineAsync(error.Message);
            return 1;
        }
    }

    /// <summary>
    /// Connects to the "session", "system" or "starter" bus. It then does "report" where and who it is, or "serve" a mirror.
    /// </summary>
    private static async Task RunAsync(string bus, string job)
    {
        var options = new DBusConnectionOptions { AuthMechanisms = DBusAuthMechanisms.External };
        await using DBusConnection connection = await (
            bus switch
            {
                "session" => DBusConnection.ConnectSessionAsync(options),
                "system" => DBusConnection.ConnectSystemAsync(options),
                _ => DBusConnection.ConnectStarterAsync(options),
            }
        );
        if (job == "serve")
        {
            await Mirror.ServeAsync(connection);
            await connection.Closed;
        }
        else
        {
            Console.Write($"{connection.ServerGuid} as {(await connection.GetCredentialsAsync(connection.UniqueName!)).UserId}");
        }
    }
}
