namespace DBusGen.Generator.Naming;

internal static class GeneratedMark
{
    /// <summary>The tool that the <c>GeneratedCode</c> attribute of our output names, by which we know it again.</summary>
    public const string ToolName = "DBusGen";
}
