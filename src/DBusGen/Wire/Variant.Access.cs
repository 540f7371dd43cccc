using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace DBusGen;

// Every getter throws InvalidCastException, naming both types, when the value has another type.
public readonly partial struct Variant
{
    /// <summary>The value of a <c>y</c>.</summary>
    public byte GetByte() => (byte)Expect(DBusType.Byte)._bits;

    /// <summary>The value of a <c>b</c>.</summary>
    public bool GetBoolean() => Expect(DBusType.Boolean)._bits != 0;

    /// <summary>The value of an <c>n</c>.</summary>
    public short GetInt16() => (short)Expect(DBusType.Int16)._bits;

    /// <summary>The value of a <c>q</c>.</summary>
    public ushort GetUInt16() => (ushort)Expect(DBusType.UInt16)._bits;

    /// <summary>The value of an <c>i</c>.</summary>
    public int GetInt32() => (int)Expect(DBusType.Int32)._bits;

    /// <summary>The value of a <c>u</c>.</summary>
    public uint GetUInt32() => (uint)Expect(DBusType.UInt32)._bits;

    /// <summary>The value of an <c>x</c>.</summary>
    public long GetInt64() => (long)Expect(DBusType.Int64)._bits;

    /// <summary>The value of a <c>t</c>.</summary>
    public ulong GetUInt64() => Expect(DBusType.UInt64)._bits;

    /// <summary>The value of a <c>d</c>.</summary>
    public double GetDouble() => BitConverter.UInt64BitsToDouble(Expect(DBusType.Double)._bits);

    /// <summary>The value of an <c>s</c>.</summary>
    public string GetString() => Expect(DBusType.String).Text;

    /// <summary>The value of an <c>o</c>.</summary>
    public ObjectPath GetObjectPath() => ObjectPath.FromValid(Expect(DBusType.ObjectPath).Text);

    /// <summary>The value of a <c>g</c>.</summary>
    public Signature GetSignature() => Signature.FromValid(Expect(DBusType.Signature).Text);

    /// <summary>The value inside a <c>v</c>.</summary>
    public Variant GetVariant() => Expect(DBusType.Variant).Items[0];

    /// <summary>The bytes of an <c>ay</c>, without a copy.</summary>
    public ReadOnlyMemory<byte> GetBytes() => ElementType == DBusType.Byte ? (byte[])_content! : throw Mismatch("'ay'");

    /// <summary>
    /// Takes the handle of an <c>h</c>; a received one is a <c>SafeFileHandle</c> that the caller now owns.
    /// In a handler or signal callback, take it before returning, or it is closed.
    /// </summary>
    public SafeHandle GetHandle() => Expect(DBusType.UnixFd).Loan.Take();

    /// <summary>Gets the value as any type that an interface could use. Handles are duplicates that the caller owns.</summary>
    /// <typeparam name="T">The type. The generator must see it at some call, so it cannot only ever be a type parameter.</typeparam>
    /// <exception cref="InvalidCastException">The value has another signature.</exception>
    /// <exception cref="DBusException">The signature fits but the content does not, as when a dictionary lacks a required key.</exception>
    public T Get<T>() => VariantConverter<T>.To(this);

    /// <summary>Like <see cref="Get{T}"/>, but returns false if the value does not fit the type.</summary>
    /// <typeparam name="T">The type.</typeparam>
    public bool TryGet<T>([MaybeNullWhen(false)] out T value)
    {
        value = default;
        if (!VariantConverter<T>.Accepts(Node))
        {
            return false;
        }

        try
        {
            value = VariantConverter<T>.To(this);
            return true;
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.InvalidArgs)
        {
            return false;
        }
    }

    /// <summary>Copies out the elements of an array.</summary>
    /// <typeparam name="T">
    /// The element type, or <see cref="Variant"/> for elements of any type; those of an <c>av</c> are unwrapped.
    /// </typeparam>
    public T[] GetArray<T>()
    {
        if (Type != DBusType.Array || IsDictionary || !VariantConverter<T>.Accepts(Node!.Children[0]))
        {
            throw Mismatch(typeof(T) == typeof(Variant) ? "an array" : $"'a{VariantConverter<T>.Signature}'");
        }

        if (typeof(T) == typeof(byte))
        {
            return (T[])(object)GetBytes().ToArray();
        }

        var items = new T[Count];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = VariantConverter<T>.To(this[i]);
        }

        return items;
    }

    /// <summary>Copies out the entries of a dictionary. Of a repeated key, the last value counts.</summary>
    /// <typeparam name="TKey">The basic key type, or <see cref="Variant"/> for keys of any type.</typeparam>
    /// <typeparam name="TValue">
    /// The value type, or <see cref="Variant"/> for values of any type; those of type <c>v</c> are unwrapped.
    /// </typeparam>
    public Dictionary<TKey, TValue> GetDictionary<TKey, TValue>()
        where TKey : notnull
    {
        if (
            !IsDictionary
            || Node!.Children[0].Children is not [var key, var value]
            || !VariantConverter<TKey>.Accepts(key)
            || !VariantConverter<TValue>.Accepts(value)
        )
        {
            throw Mismatch($"a dictionary of '{VariantConverter<TKey>.Signature}' to '{VariantConverter<TValue>.Signature}'");
        }

        var entries = new Dictionary<TKey, TValue>(Count);
        for (ReadOnlySpan<Variant> rest = Items; !rest.IsEmpty; rest = rest[2..])
        {
            entries[VariantConverter<TKey>.To(rest[0])] = VariantConverter<TValue>.To(rest[1]);
        }

        return entries;
    }

    private Variant Expect(DBusType type) => Type == type ? this : throw Mismatch($"'{(char)type}'");
}
