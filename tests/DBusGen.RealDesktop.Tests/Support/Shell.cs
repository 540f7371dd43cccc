namespace DBusGen.RealDesktop.Tests.Support;

internal static class Shell
{
    /// <summary>Runs a line that must succeed, with the functions of <c>env.sh</c>, and gives its output.</summary>
    public static async Task<string> RunAsync(string command) =>
        (await ChildProgram.RunAsync(null, "/bin/bash", "-c", $". /payload/env.sh; set -e; {command}")).Trim();
}
