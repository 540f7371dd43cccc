namespace DBusGen.Tool;

/// <summary>A piece of a line, and its colour on a terminal.</summary>
internal readonly record struct Cell(string Text, Tint Tint = Tint.Plain)
{
    public static implicit operator Cell(string text) => new(text);
}

/// <summary>Each value is the parameter of the terminal's escape sequence for it.</summary>
internal enum Tint
{
    Plain = 0,
    Bold = 1,
    Faint = 2,
    Red = 31,
    Green = 32,
    Yellow = 33,
    Cyan = 36,
}
