using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DBusGen;

/// <summary>
/// An immutable D-Bus value of any type, which keeps its exact signature. The default value holds nothing and cannot be sent.
/// </summary>
/// <example>
/// <code>
/// Variant title = "Blue in Green";
/// Variant corner = Variant.Create((10, 20));
/// Console.WriteLine($"{title.GetString()} at {corner.Get&lt;(int, int)&gt;()}");
/// </code>
/// </example>
public readonly partial struct Variant : IEquatable<Variant>
{
    // Numbers and booleans: _content is their TypeNode and _bits their value, so nothing is boxed.
    // All others: _bits holds type | element type << 8 | depth << 16, and _content is a string, a HandleLoan,
    // a packed array (byte[] of native-order numbers, or string[]) or a Container.
    private readonly object? _content;
    private readonly ulong _bits;

    private Variant(TypeNode number, ulong bits)
    {
        _content = number;
        _bits = bits;
    }

    private Variant(object content, DBusType type, DBusType element = DBusType.Invalid, int depth = 0)
    {
        _content = content;
        _bits = (ulong)type | ((ulong)element << 8) | ((ulong)depth << 16);
    }

    /// <summary>The value's type.</summary>
    public DBusType Type => _content is TypeNode number ? number.Type : (DBusType)_bits;

    /// <summary>The value's full signature; empty for the default value.</summary>
    public Signature Signature => Node is { } node ? Signature.FromValid(node.Text) : default;

    /// <summary>The number of elements of an array, entries of a dictionary, or fields of a struct.</summary>
    /// <exception cref="InvalidCastException">The value is none of those.</exception>
    public int Count =>
        _content switch
        {
            byte[] numbers => numbers.Length / WireLayout.AlignmentOf(ElementType),
            string[] strings => strings.Length,
            Container container when Type != DBusType.Variant => container.Items.Length / (IsDictionary ? 2 : 1),
            _ => throw Mismatch("an array, dictionary or struct"),
        };

    internal TypeNode? Node =>
        _content switch
        {
            TypeNode number => number,
            Container container => container.Type,
            null => null,
            _ => Type == DBusType.Array ? TypeNode.Find([(byte)'a', (byte)ElementType], out _) : TypeNode.Of(Type),
        };

    internal DBusType ElementType => _content is TypeNode ? DBusType.Invalid : (DBusType)(_bits >> 8);

    internal ulong Bits => _bits;

    internal string Text => (string)_content!;

    internal HandleLoan Loan => (HandleLoan)_content!;

    internal object? Packed => _content;

    /// <summary>The children of a container that is not packed. A dictionary's keys and values alternate.</summary>
    internal ReadOnlySpan<Variant> Items => ((Container)_content!).Items;

    internal bool IsDictionary => ElementType == DBusType.DictEntry;

    internal bool HasHandles =>
        _content is HandleLoan || (_content is Container container && Array.Exists(container.Items, static item => item.HasHandles));

    private int Depth => _content is TypeNode ? 0 : (int)(_bits >> 16);

    /// <summary>An element of an array, or a field of a struct.</summary>
    /// <exception cref="InvalidCastException">The value is neither; for a dictionary, use <see cref="GetDictionary"/>.</exception>
    public Variant this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
            return _content switch
            {
                byte[] numbers => NumberAt(numbers, index),
                string[] strings => strings[index],
                _ when IsDictionary => throw Mismatch("an array or struct"),
                _ => Items[index],
            };
        }
    }

    /// <summary>Whether two values have the same signature and content.</summary>
    public static bool operator ==(Variant left, Variant right) => left.Equals(right);

    /// <summary>Whether two values differ in signature or content.</summary>
    public static bool operator !=(Variant left, Variant right) => !left.Equals(right);

    /// <summary>Compares signature and content. Doubles compare by their bits, and a dictionary's order does not count.</summary>
    public bool Equals(Variant other) =>
        Type == other.Type
        && _content switch
        {
            TypeNode or null => _bits == other._bits,
            string text => text == other.Text,
            HandleLoan loan => loan.Handle == other.Loan.Handle,
            _ when Signature != other.Signature => false,
            byte[] numbers => numbers.AsSpan().SequenceEqual((byte[])other._content!),
            string[] strings => strings.AsSpan().SequenceEqual((string[])other._content!),
            _ => IsDictionary ? HaveSameEntries(Items, other.Items) : HaveSameItems(Items, other.Items),
        };

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Variant other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.Add((int)Type);
        switch (_content)
        {
            case string text:
                hash.Add(text);
                break;
            case HandleLoan loan:
                hash.Add(RuntimeHelpers.GetHashCode(loan.Handle));
                break;
            case byte[] numbers:
                hash.AddBytes(numbers);
                break;
            case string[] strings:
                foreach (string text in strings)
                {
                    hash.Add(text);
                }

                break;
            case Container container:
                int unordered = 0;
                foreach (Variant item in container.Items)
                {
                    unordered += item.GetHashCode();
                }

                hash.Add(unordered);
                break;
            default:
                hash.Add((int)_bits);
                hash.Add((int)(_bits >> 32));
                break;
        }

        return hash.ToHashCode();
    }

    /// <summary>Shows the value, such as <c>{"volume": &lt;0.5&gt;}</c>, with control characters escaped.</summary>
    public override string ToString() => VariantFormatter.Format(this);

    /// <summary>Wraps a number's bits, zero-extended from its size.</summary>
    internal static Variant FromNumber(TypeNode type, ulong bits) => new(type, bits);

    internal static Variant FromLoan(HandleLoan loan) => new(loan, DBusType.UnixFd);

    internal static Variant FromPacked(DBusType element, object elements) => new(elements, DBusType.Array, element, 1);

    internal static Variant FromItems(TypeNode type, Variant[] items)
    {
        DBusType element = type.Type == DBusType.Array ? type.Children[0].Type : DBusType.Invalid;
        int depth = type.Depth;
        foreach (Variant item in items)
        {
            depth = Math.Max(depth, item.Depth + (element == DBusType.DictEntry ? 2 : 1));
        }

        return new(new Container(type, items), type.Type, element, depth);
    }

    private static bool HaveSameItems(ReadOnlySpan<Variant> left, ReadOnlySpan<Variant> right)
    {
        bool same = left.Length == right.Length;
        for (int i = 0; same && i < left.Length; i++)
        {
            same = left[i].Equals(right[i]);
        }

        return same;
    }

    private static bool HaveSameEntries(ReadOnlySpan<Variant> left, ReadOnlySpan<Variant> right)
    {
        if (left.Length != right.Length)
        {
            return false;
        }

        // The wire allows a key to repeat, so each key has a queue of values.
        Dictionary<object, Queue<object>> values = [];
        for (int i = 0; i < right.Length; i += 2)
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(values, right[i], out _) ??= new()).Enqueue(right[i + 1]);
        }

        for (int i = 0; i < left.Length; i += 2)
        {
            if (
                !values.TryGetValue(left[i], out Queue<object>? candidates)
                || !candidates.TryDequeue(out object? match)
                || !left[i + 1].Equals(match)
            )
            {
                return false;
            }
        }

        return true;
    }

    private Variant NumberAt(byte[] numbers, int index)
    {
        TypeNode type = TypeNode.Of(ElementType);
        ReadOnlySpan<byte> bytes = numbers.AsSpan(index * type.Alignment);
        return new(
            type,
            type.Alignment switch
            {
                1 => bytes[0],
                2 => MemoryMarshal.Read<ushort>(bytes),
                4 => MemoryMarshal.Read<uint>(bytes),
                _ => MemoryMarshal.Read<ulong>(bytes),
            }
        );
    }

    internal InvalidCastException Mismatch(string wanted) =>
        new(_content is null ? $"The variant holds nothing, not {wanted}." : $"The variant holds '{Signature}', not {wanted}.");

    private sealed class Container(TypeNode type, Variant[] items)
    {
        public TypeNode Type { get; } = type;

        public Variant[] Items { get; } = items;
    }
}
