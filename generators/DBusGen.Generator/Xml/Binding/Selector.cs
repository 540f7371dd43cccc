namespace DBusGen.Generator.Xml.Binding;

/// <summary>An entry of a metadata list, which picks interfaces, properties or arguments by their dotted D-Bus names.</summary>
/// <param name="Metadata">The list's name.</param>
/// <param name="Pattern">A whole name or its last segments, in which '*' stands for any text.</param>
/// <param name="Value">What follows '=', in the lists that have it.</param>
internal sealed record Selector(string Metadata, string Pattern, string Value = "")
{
    public bool Matches(string name)
    {
        string text = $".{name}";
        string[] parts = $".{Pattern}".Split('*');
        int position = 0;
        foreach (string part in parts.Take(parts.Length - 1))
        {
            position = text.IndexOf(part, position, StringComparison.Ordinal);
            if (position < 0)
            {
                return false;
            }

            position += part.Length;
        }

        return text.Length - position >= parts[^1].Length && text.EndsWith(parts[^1], StringComparison.Ordinal);
    }
}
