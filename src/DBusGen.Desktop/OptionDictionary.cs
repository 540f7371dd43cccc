namespace DBusGen.Desktop;

internal static class OptionDictionary
{
    public static void AddIfSet(this Dictionary<string, Variant> options, string key, string? text)
    {
        if (text is not null)
        {
            options[key] = text;
        }
    }

    public static void AddIfTrue(this Dictionary<string, Variant> options, string key, bool isSet)
    {
        if (isSet)
        {
            options[key] = true;
        }
    }
}
