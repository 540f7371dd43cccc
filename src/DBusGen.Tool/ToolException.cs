namespace DBusGen.Tool;

/// <summary>A failure in the user's terms. Only this can span lines: a line break in any other message may be a service's.</summary>
internal sealed class ToolException(params string[] lines) : Exception(string.Join('\n', lines))
{
    public IReadOnlyList<string> Lines => lines;

    public static string Describe(Exception error) =>
        error switch
        {
            DBusException named => $"{error.Message.TrimEnd()} [{named.ErrorName}]",
            ArgumentException refused => error.Message.Replace($" (Parameter '{refused.ParamName}')", ""),
            _ => error.Message,
        };
}
