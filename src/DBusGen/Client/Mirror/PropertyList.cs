using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>A received <c>a{sv}</c>, validated, in as little memory as it can be read from. The default is empty.</summary>
internal readonly struct PropertyList
{
    /// <summary>More than the largest interfaces of systemd have.</summary>
    public const int MaxScratchCapacity = 1024;

    /// <summary>Spares counting the entries in a pass of their own.</summary>
    [ThreadStatic]
    private static Scratch? _scratch;

    private readonly PropertyNames? _names;

    // A byte[] that begins with the place of each variant, which all follow. Or, where bytes do not say all, a PropertyValue[].
    private readonly object? _values;

    private PropertyList(PropertyNames names, object values)
    {
        _names = names;
        _values = values;
    }

    public int Count => Names.Length;

    public ReadOnlySpan<string> Names => _names is null ? [] : _names.All;

    public bool HasHandles => _values is PropertyValue[] values && Array.Exists(values, static value => value.HasHandles);

    public ReceivedProperty this[int index] => new(Names[index], ValueAt(index));

    public static PropertyList Of(List<ReceivedProperty> properties)
    {
        // Of a repeated name, only the last value is kept, since nothing would ever let go of a descriptor in another.
        NameMap<PropertyValue> distinct = new();
        properties.ForEach(property => distinct.Set(property.Name, property.Value));
        return new PropertyList(
            PropertyNames.Of(distinct.ConvertAll(static (name, _) => name)),
            distinct.ConvertAll(static (_, value) => value)
        );
    }

    public static PropertyList Read(ref DBusReader reader) => Read(ref reader, known: default);

    /// <param name="reader">The reader.</param>
    /// <param name="known">The object's last list. It is returned in place of an equal one, so that loading again allocates little.</param>
    public static PropertyList Read(ref DBusReader reader, PropertyList known)
    {
        if (reader.IsPlain)
        {
            return ReadPacked(ref reader, known);
        }

        List<ReceivedProperty> properties = [];
        ReceivedProperty.ReadAll(ref reader, properties);
        return Of(properties);
    }

    public int IndexOf(string name) => _names?.IndexOf(name) ?? -1;

    public PropertyValue ValueAt(int index)
    {
        if (_values is not byte[] packed)
        {
            return ((PropertyValue[])_values!)[index];
        }

        Place place = MemoryMarshal.Cast<byte, Place>(packed)[index];
        return new PropertyValue(packed, place.Start, place.End);
    }

    /// <summary>It may be false for equal names.</summary>
    public bool SharesNamesWith(PropertyList other) => _names == other._names;

    /// <summary>Lets go of a value that will not be read again, since it may hold a descriptor.</summary>
    public void Forget(string name)
    {
        if (_values is PropertyValue[] values && IndexOf(name) is >= 0 and var index)
        {
            values[index] = default;
        }
    }

    private static PropertyList ReadPacked(ref DBusReader reader, PropertyList known)
    {
        DBusArrayScope scope = reader.EnterArray(8);
        Scratch scratch = _scratch ?? new Scratch();
        _scratch = null;
        int origin = reader.Position;
        ReadOnlySpan<byte> entries = reader.Rest;
        while (reader.Position < scope.Boundary)
        {
            reader.BeginStruct();
            scratch.Names.Add(reader.ReadString());
            int start = reader.Position;
            reader.SkipVariant();
            scratch.Places.Add(new Place(start - origin, reader.Position - origin));
            reader.EndStruct();
        }

        reader.EndArray(scope);
        var names = PropertyNames.Of(CollectionsMarshal.AsSpan(scratch.Names));
        ReadOnlySpan<Place> variants = CollectionsMarshal.AsSpan(scratch.Places);
        PropertyList list = known._names == names && known.HasValues(entries, variants) ? known : new(names, Pack(entries, variants));
        scratch.Names.Clear();
        scratch.Places.Clear();
        _scratch = scratch.Names.Capacity <= MaxScratchCapacity ? scratch : null;
        return list;
    }

    /// <summary>Copies the variants without the names between them.</summary>
    private static byte[] Pack(ReadOnlySpan<byte> entries, ReadOnlySpan<Place> variants)
    {
        int tableSize = MemoryMarshal.AsBytes(variants).Length;
        int size = tableSize;
        foreach (Place variant in variants)
        {
            size = variant.MoveBehind(size).End;
        }

        byte[] packed = size == 0 ? [] : new byte[size];
        Span<Place> table = MemoryMarshal.Cast<byte, Place>(packed.AsSpan(0, tableSize));
        int position = tableSize;
        for (int i = 0; i < variants.Length; i++)
        {
            table[i] = variants[i].MoveBehind(position);
            entries[variants[i].Start..variants[i].End].CopyTo(packed.AsSpan(table[i].Start));
            position = table[i].End;
        }

        return packed;
    }

    private bool HasValues(ReadOnlySpan<byte> entries, ReadOnlySpan<Place> variants)
    {
        for (int i = 0; i < variants.Length; i++)
        {
            if (!ValueAt(i).HasBytes(entries[variants[i].Start..variants[i].End]))
            {
                return false;
            }
        }

        return _values is byte[];
    }

    private readonly struct Place(int start, int end)
    {
        public int Start { get; } = start;

        public int End { get; } = end;

        /// <summary>Moves by a multiple of 8, so that the padding inside stays right.</summary>
        public Place MoveBehind(int position)
        {
            int moved = position + ((Start - position) & 7);
            return new Place(moved, moved + End - Start);
        }
    }

    private sealed class Scratch
    {
        public List<string> Names { get; } = [];

        public List<Place> Places { get; } = [];
    }
}
