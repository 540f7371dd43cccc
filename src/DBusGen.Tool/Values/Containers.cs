namespace DBusGen.Tool.Values;

/// <summary>Takes apart values and signatures whose shape is known only at run time.</summary>
internal static class Containers
{
    public static bool IsDictionary(Variant value) => value.Signature.Value is ['a', '{', ..];

    public static IEnumerable<Variant> ItemsOf(Variant value) => Enumerable.Range(0, value.Count).Select(index => value[index]);

    /// <summary>Each value has the type that the dictionary's signature gives it, so that of an <c>a{sv}</c> is a <c>v</c>.</summary>
    public static IEnumerable<(Variant Key, Variant Value)> EntriesOf(Variant dictionary)
    {
        bool holdsVariants = dictionary.Signature.Value is ['a', '{', _, 'v', '}'];
        return dictionary
            .GetDictionary<Variant, Variant>()
            .Select(entry => (entry.Key, holdsVariants ? Variant.CreateVariant(entry.Value) : entry.Value));
    }

    public static string[] Split(string signature) => [.. new Signature(signature).GetCompleteTypes().Select(type => type.Value)];
}
