namespace DBusGen.Tool.Values;

/// <summary>Prints what a command has received or sent.</summary>
internal static class Results
{
    public static void PrintValue(this Terminal terminal, Variant value, bool asJson)
    {
        foreach (string line in asJson ? [ValueJson.Line(json => json.WriteTyped(value))] : ValueText.OfResult(value, terminal.Width))
        {
            terminal.Print(line);
        }
    }

    /// <summary>As with busctl, a message with no arguments prints nothing.</summary>
    public static void PrintBody(this Terminal terminal, IReadOnlyList<Variant> body, bool asJson)
    {
        if (asJson && body.Count > 0)
        {
            terminal.Print(ValueJson.Line(json => json.WriteBody(body)));
            return;
        }

        foreach (Variant value in body)
        {
            terminal.PrintValue(value, asJson: false);
        }
    }
}
