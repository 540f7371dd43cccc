using System.Runtime.CompilerServices;
using System.Text;
using DBusGen.Validation;

namespace DBusGen;

/// <summary>A parsed complete type, so that walking many values of it never parses its signature again.</summary>
internal sealed class TypeNode
{
    // A peer chooses variant signatures, so the cache is direct-mapped: it can be churned but never grown.
    private const int CacheSize = 512;

    private static readonly TypeNode?[] Simple = CreateSimpleTypes();
    private static readonly TypeNode?[] Cache = new TypeNode?[CacheSize];

    private readonly string _source;
    private readonly int _start;
    private readonly int _length;
    private string? _text;

    private TypeNode(string source, int start, int length, TypeNode[] children)
    {
        _source = source;
        _start = start;
        _length = length;
        Type = (DBusType)source[start];
        Alignment = WireLayout.AlignmentOf(Type);
        Children = children;
        foreach (TypeNode child in children)
        {
            Depth = Math.Max(Depth, child.Depth + 1);
        }
    }

    public DBusType Type { get; }

    public int Alignment { get; }

    /// <summary>An array's element type, or the fields of a struct or dict entry.</summary>
    public TypeNode[] Children { get; }

    /// <summary>How many containers nest here, not counting variants.</summary>
    public int Depth { get; }

    public string Text => _text ??= _source.Substring(_start, _length);

    /// <summary>A basic type, or <c>v</c>.</summary>
    public static TypeNode Of(DBusType type) => Simple[(int)type]!;

    public static TypeNode Of(string signature, string? parameter = null)
    {
        DBusNames.Require(signature, SignatureRules.CheckSingle(signature), "signature here", parameter);
        Span<byte> bytes = stackalloc byte[SignatureRules.MaxLength];
        return Find(bytes[..Encoding.UTF8.GetBytes(signature, bytes)], out _)!;
    }

    /// <summary>Finds a complete type, or says which rule the signature breaks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TypeNode? Find(ReadOnlySpan<byte> signature, out string? brokenRule)
    {
        brokenRule = null;
        return signature.Length == 1 && Simple[signature[0]] is { } simple ? simple : FindContainer(signature, out brokenRule);
    }

    /// <summary>Finds the element type of an array, which unlike a complete type may be a dict entry.</summary>
    public static TypeNode OfElement(ReadOnlySpan<byte> elementSignature)
    {
        if (elementSignature is not [(byte)'{', ..])
        {
            return Find(elementSignature, out string? rule) ?? throw InvalidElement(rule);
        }

        Span<byte> array = stackalloc byte[Math.Min(elementSignature.Length, SignatureRules.MaxLength) + 1];
        array[0] = (byte)'a';
        elementSignature[..(array.Length - 1)].CopyTo(array[1..]);
        return Find(array, out string? arrayRule)?.Children[0] ?? throw InvalidElement(arrayRule);

        static ArgumentException InvalidElement(string? rule) =>
            new($"The element signature is not valid: {rule}.", nameof(elementSignature));
    }

    private static TypeNode? FindContainer(ReadOnlySpan<byte> signature, out string? brokenRule)
    {
        uint hash = 0;
        foreach (byte code in signature)
        {
            hash = (hash * 31) + code;
        }

        brokenRule = null;
        ref TypeNode? slot = ref Cache[hash % CacheSize];
        if (slot is { } cached && Ascii.Equals(signature, cached._source))
        {
            return cached;
        }

        string text = Encoding.UTF8.GetString(signature);
        brokenRule = SignatureRules.CheckSingle(text);
        return brokenRule is null ? slot = Parse(text, 0, out _) : null;
    }

    private static TypeNode Parse(string source, int start, out int end)
    {
        end = start + 1;
        if (Simple[source[start]] is { } simple)
        {
            return simple;
        }

        List<TypeNode> children = [Parse(source, end, out end)];
        if (source[start] != 'a')
        {
            while (source[end] is not (')' or '}'))
            {
                children.Add(Parse(source, end, out end));
            }

            end++;
        }

        return new TypeNode(source, start, end - start, [.. children]);
    }

    private static TypeNode?[] CreateSimpleTypes()
    {
        const string Codes = "ybnqiuxtdsoghv";
        var types = new TypeNode?[256];
        for (int i = 0; i < Codes.Length; i++)
        {
            types[Codes[i]] = new TypeNode(Codes, i, 1, []);
        }

        return types;
    }
}
