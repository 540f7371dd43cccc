namespace DBusGen;

/// <summary>
/// The names in a list of properties. Objects with one interface mostly list the same names in the same order, so their lists share this.
/// </summary>
internal sealed class PropertyNames
{
    private const int Slots = 1024;

    // It needs no lock, since a hit is compared in full. The references are weak, so that the names go with their last list.
    private static readonly WeakReference<PropertyNames?>?[] Recent = new WeakReference<PropertyNames?>?[Slots];

    private readonly string[] _names;

    private PropertyNames(string[] names) => _names = names;

    public ReadOnlySpan<string> All => _names;

    private Dictionary<string, int> Indexes => field ??= CreateIndexes();

    public static PropertyNames Of(ReadOnlySpan<string> names)
    {
        WeakReference<PropertyNames?> slot = Recent[Hash(names) % Slots] ??= new(null);
        if (slot.TryGetTarget(out PropertyNames? known) && known.Are(names))
        {
            return known;
        }

        var created = new PropertyNames([.. names]);
        slot.SetTarget(created);
        return created;
    }

    /// <summary>Gives the last place of a name, or -1.</summary>
    public int IndexOf(string name) => Indexes.TryGetValue(name, out int index) ? index : -1;

    private static uint Hash(ReadOnlySpan<string> names)
    {
        uint hash = 0;
        foreach (string name in names)
        {
            uint ends = name.Length == 0 ? 0 : ((uint)name[0] << 16) | ((uint)name[^1] << 8);
            hash = (hash + ends + (uint)name.Length) * 0x9E3779B1;
        }

        return hash >> 16;
    }

    private bool Are(ReadOnlySpan<string> names)
    {
        if (names.Length != _names.Length)
        {
            return false;
        }

        for (int i = 0; i < names.Length; i++)
        {
            if (names[i] != _names[i])
            {
                return false;
            }
        }

        return true;
    }

    private Dictionary<string, int> CreateIndexes()
    {
        var indexes = new Dictionary<string, int>(_names.Length);
        for (int i = 0; i < _names.Length; i++)
        {
            indexes[_names[i]] = i;
        }

        return indexes;
    }
}
