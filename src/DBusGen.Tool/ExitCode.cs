namespace DBusGen.Tool;

internal static class ExitCode
{
    public const int Success = 0;

    /// <summary>The command did its work, and found breaking changes, parts that failed, or no owner of a name.</summary>
    public const int Findings = 1;

    public const int Error = 2;

    public const int Interrupted = 130;
}
