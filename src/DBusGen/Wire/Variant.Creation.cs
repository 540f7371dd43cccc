using System.Runtime.InteropServices;
using System.Text;

namespace DBusGen;

public readonly partial struct Variant
{
    /// <summary>Creates a <c>y</c>.</summary>
    public static implicit operator Variant(byte value) => new(TypeNode.Of(DBusType.Byte), value);

    /// <summary>Creates a <c>b</c>.</summary>
    public static implicit operator Variant(bool value) => new(TypeNode.Of(DBusType.Boolean), value ? 1UL : 0UL);

    /// <summary>Creates an <c>n</c>.</summary>
    public static implicit operator Variant(short value) => new(TypeNode.Of(DBusType.Int16), (ushort)value);

    /// <summary>Creates a <c>q</c>.</summary>
    public static implicit operator Variant(ushort value) => new(TypeNode.Of(DBusType.UInt16), value);

    /// <summary>Creates an <c>i</c>.</summary>
    public static implicit operator Variant(int value) => new(TypeNode.Of(DBusType.Int32), (uint)value);

    /// <summary>Creates a <c>u</c>.</summary>
    public static implicit operator Variant(uint value) => new(TypeNode.Of(DBusType.UInt32), value);

    /// <summary>Creates an <c>x</c>.</summary>
    public static implicit operator Variant(long value) => new(TypeNode.Of(DBusType.Int64), (ulong)value);

    /// <summary>Creates a <c>t</c>.</summary>
    public static implicit operator Variant(ulong value) => new(TypeNode.Of(DBusType.UInt64), value);

    /// <summary>Creates a <c>d</c>.</summary>
    public static implicit operator Variant(double value) => new(TypeNode.Of(DBusType.Double), BitConverter.DoubleToUInt64Bits(value));

    /// <summary>Creates an <c>s</c>.</summary>
    public static implicit operator Variant(string value) => new(value ?? throw new ArgumentNullException(nameof(value)), DBusType.String);

    /// <summary>Creates an <c>o</c>.</summary>
    public static implicit operator Variant(ObjectPath value) => new(value.Value, DBusType.ObjectPath);

    /// <summary>Creates a <c>g</c>.</summary>
    public static implicit operator Variant(Signature value) => new(value.Value, DBusType.Signature);

    /// <summary>Creates an <c>as</c> from a copy of the items.</summary>
    public static implicit operator Variant(string[] value) => CreateArray((IEnumerable<string>)value);

    /// <summary>Creates an <c>ay</c> from a copy of the bytes.</summary>
    public static implicit operator Variant(byte[] value) => CreateArray<byte>(value);

    /// <summary>
    /// Creates a variant from a copy of a value, of any type that an interface could use. A variant is returned as it is.
    /// </summary>
    /// <typeparam name="T">The type. The generator must see it at some call, so it cannot only ever be a type parameter.</typeparam>
    /// <exception cref="ArgumentException">The value holds a null, or something else that cannot be sent.</exception>
    public static Variant Create<T>(T value) => typeof(T) == typeof(Variant) ? (Variant)(object)value! : VariantConverter<T>.From(value);

    /// <summary>Creates an <c>h</c>. The handle stays the caller's, and must stay open until the value is sent.</summary>
    public static Variant CreateHandle(SafeHandle handle) =>
        FromLoan(new HandleLoan(handle ?? throw new ArgumentNullException(nameof(handle))));

    /// <summary>Creates a <c>v</c>: a variant inside a variant, or a <c>v</c> argument of a message body.</summary>
    public static Variant CreateVariant(Variant value) => Checked(TypeNode.Of(DBusType.Variant), [value], nameof(value));

    /// <summary>Creates a struct of one or more fields.</summary>
    public static Variant CreateStruct(params ReadOnlySpan<Variant> fields) =>
        Checked(TypeNode.Of($"({SignatureOf(fields)})", nameof(fields)), fields.ToArray(), nameof(fields));

    /// <summary>Creates an array from a copy of the items.</summary>
    /// <typeparam name="T">Any type that <see cref="Create"/> takes, or <see cref="Variant"/> for <c>av</c>.</typeparam>
    public static Variant CreateArray<T>(params IEnumerable<T> items)
    {
        ArgumentNullException.ThrowIfNull(items);
        if (typeof(T) == typeof(byte))
        {
            return FromPacked(DBusType.Byte, (byte[])[.. (IEnumerable<byte>)items]);
        }

        List<Variant> elements = [];
        foreach (T item in items)
        {
            elements.Add(VariantConverter<T>.From(item));
        }

        return CreateArrayOf(VariantConverter<T>.Signature, elements);
    }

    /// <summary>Creates an <c>as</c> from a copy of the items. A single string is one item, not a sequence of characters.</summary>
    public static Variant CreateArray(params IEnumerable<string> items)
    {
        List<string> copy = new(items ?? throw new ArgumentNullException(nameof(items)));
        return copy.Contains(null!)
            ? throw new ArgumentNullException(nameof(items), "An item is null.")
            : FromPacked(DBusType.String, copy.ToArray());
    }

    /// <summary>Creates an array of any element type. It may be empty.</summary>
    /// <param name="elementType">The signature that every item has.</param>
    /// <param name="items">The items.</param>
    public static Variant CreateArrayOf(Signature elementType, params IEnumerable<Variant> items)
    {
        ArgumentNullException.ThrowIfNull(items);
        TypeNode type = TypeNode.Of($"a{elementType}", nameof(elementType));
        DBusType element = type.Children[0].Type;
        Variant[] elements = [.. items];
        foreach (Variant item in elements)
        {
            item.Require(elementType, nameof(items));
        }

        return element == DBusType.String ? FromPacked(element, Array.ConvertAll(elements, static item => item.Text))
            : WireLayout.IsNumber(element) ? FromPacked(element, PackNumbers(elements))
            : Checked(type, elements, nameof(items));
    }

    /// <summary>Creates a dictionary, such as <c>a{sv}</c>, from a copy of the entries.</summary>
    /// <typeparam name="TKey">A basic type other than a handle.</typeparam>
    /// <typeparam name="TValue">Any type that <see cref="Create"/> takes, or <see cref="Variant"/> for <c>v</c>.</typeparam>
    public static Variant CreateDictionary<TKey, TValue>(IEnumerable<KeyValuePair<TKey, TValue>> entries)
    {
        ArgumentNullException.ThrowIfNull(entries);
        List<KeyValuePair<Variant, Variant>> converted = [];
        foreach ((TKey key, TValue value) in entries)
        {
            converted.Add(new(VariantConverter<TKey>.From(key), VariantConverter<TValue>.From(value)));
        }

        return CreateDictionaryOf(VariantConverter<TKey>.Signature, VariantConverter<TValue>.Signature, converted);
    }

    /// <summary>Creates a dictionary of any key and value type. It may be empty.</summary>
    /// <param name="keyType">The basic type that every key has.</param>
    /// <param name="valueType">The signature that every value has.</param>
    /// <param name="entries">The entries.</param>
    public static Variant CreateDictionaryOf(
        Signature keyType,
        Signature valueType,
        params IEnumerable<KeyValuePair<Variant, Variant>> entries
    )
    {
        ArgumentNullException.ThrowIfNull(entries);
        TypeNode.Of(keyType.Value, nameof(keyType));
        TypeNode type = TypeNode.Of($"a{{{keyType}{valueType}}}", nameof(valueType));
        List<Variant> items = [];
        foreach ((Variant key, Variant value) in entries)
        {
            items.Add(key.Require(keyType, nameof(entries)));
            items.Add(value.Require(valueType, nameof(entries)));
        }

        return Checked(type, [.. items], nameof(entries));
    }

    internal static string SignatureOf(ReadOnlySpan<Variant> values)
    {
        var signature = new StringBuilder();
        foreach (Variant value in values)
        {
            signature.Append(value.Signature.Value);
        }

        return signature.ToString();
    }

    internal Variant Require(Signature expected, string parameter) =>
        Signature == expected
            ? this
            : throw new ArgumentException($"A value has the signature '{Signature}', but '{expected}' was expected.", parameter);

    private static byte[] PackNumbers(Variant[] numbers)
    {
        var writer = new DBusWriter(WireLayout.NativeOrder);
        Array.ForEach(numbers, writer.WriteValue);
        return writer.ToArray();
    }

    private static Variant Checked(TypeNode type, Variant[] items, string parameter)
    {
        if (Array.Exists(items, static item => item._content is null))
        {
            throw new ArgumentException("A default Variant holds no value, and D-Bus has no null.", parameter);
        }

        Variant container = FromItems(type, items);
        return container.Depth <= WireLayout.MaxDepth
            ? container
            : throw new ArgumentException("Containers and variants must not nest more than 64 deep.", parameter);
    }
}
