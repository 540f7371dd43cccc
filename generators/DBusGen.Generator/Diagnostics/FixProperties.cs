using System.Globalization;

namespace DBusGen.Generator.Diagnostics;

/// <summary>
/// How a diagnostic carries its fixes: fix number i replaces the text at additional location i. Linked into the code fixes.
/// </summary>
internal static class FixProperties
{
    public static string Title(int index) => "Title" + index.ToString(CultureInfo.InvariantCulture);

    public static string Text(int index) => "Text" + index.ToString(CultureInfo.InvariantCulture);
}
