namespace DBusGen.EndToEnd.Tests.Support;

/// <summary>Runs the dotnet command so that nothing stays behind but the compiler server, which saves minutes and ends by itself.</summary>
internal static class Sdk
{
    // Only a guard: a NativeAOT build on a busy machine takes minutes.
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(20);

    /// <summary>The command must succeed with no warning.</summary>
    public static async Task<string> RunAsync(string folder, Dictionary<string, string?> environment, params string[] arguments)
    {
        Dictionary<string, string?> all = new(environment)
        {
            ["MSBUILDDISABLENODEREUSE"] = "1",
            ["DOTNET_CLI_USE_MSBUILD_SERVER"] = "0",
            ["NuGetAudit"] = "false",
            ["DOTNET_CLI_TELEMETRY_OPTOUT"] = "1",
            ["DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE"] = "1",
            ["DOTNET_CLI_UI_LANGUAGE"] = "en",
            ["DOTNET_NOLOGO"] = "1",
        };
        using ChildProgram program = ChildProgram.Start(null, "dotnet", arguments, all, folder);
        (int exitCode, string output) = await program.FinishAsync(Limit);
        output += program.Errors;
        Assert.True(
            exitCode == 0 && !output.Contains("warning ", StringComparison.OrdinalIgnoreCase),
            $"dotnet {string.Join(' ', arguments)} exited with {exitCode}:\n{output}"
        );
        return output;
    }
}
