namespace DBusGen.NetworkManager;

/// <summary>
/// Each gives a setting, or the default if it is absent, as NetworkManager leaves out those that have theirs. They are not one generic
/// method, since the generator writes code only for the types that it sees in a call of a variant.
/// </summary>
internal static class SettingReading
{
    public static string? ReadText(this Values? values, string name) => Find(values, name).TryGet(out string? value) ? value : default;

    public static bool ReadFlag(this Values? values, string name) => Find(values, name).TryGet(out bool value) ? value : default;

    public static uint ReadNumber(this Values? values, string name) => Find(values, name).TryGet(out uint value) ? value : default;

    public static ulong ReadLongNumber(this Values? values, string name) => Find(values, name).TryGet(out ulong value) ? value : default;

    public static byte[]? ReadBytes(this Values? values, string name) => Find(values, name).TryGet(out byte[]? value) ? value : default;

    public static string[]? ReadTexts(this Values? values, string name) => Find(values, name).TryGet(out string[]? value) ? value : default;

    public static uint[]? ReadNumbers(this Values? values, string name) => Find(values, name).TryGet(out uint[]? value) ? value : default;

    public static byte[][]? ReadByteLists(this Values? values, string name) =>
        Find(values, name).TryGet(out byte[][]? value) ? value : default;

    public static Values[]? ReadEntries(this Values? values, string name) =>
        Find(values, name).TryGet(out Values[]? value) ? value : default;

    private static Variant Find(Values? values, string name) => values?.GetValueOrDefault(name) ?? default;
}
