namespace DBusGen.Desktop;

internal static class TrayModel
{
    /// <summary>Guards all icons, menus and items. It is one lock because items move between menus. No user code runs under it.</summary>
    public static Lock Gate { get; } = new();

    /// <summary>A string that D-Bus cannot carry would otherwise fail each later read of the whole menu.</summary>
    public static string RequireSendable(string text, string name)
    {
        ArgumentNullException.ThrowIfNull(text, name);
        for (ReadOnlySpan<char> rest = text; !rest.IsEmpty; )
        {
            if (
                System.Text.Rune.DecodeFromUtf16(rest, out var rune, out int length) != System.Buffers.OperationStatus.Done
                || rune.Value == 0
            )
            {
                throw new ArgumentException("The text has a NUL, or half of a surrogate pair.", name);
            }

            rest = rest[length..];
        }

        return text;
    }
}
