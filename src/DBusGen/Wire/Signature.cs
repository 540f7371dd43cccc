using DBusGen.Validation;

namespace DBusGen;

/// <summary>A valid signature: zero or more complete types. The default value is empty.</summary>
public readonly struct Signature : IEquatable<Signature>
{
    private readonly string? _value;

    /// <summary>Validates a signature.</summary>
    /// <exception cref="ArgumentException">The text is not a signature.</exception>
    public Signature(string signature) =>
        _value = DBusNames.Require(signature, SignatureRules.Check(signature), "signature", nameof(signature));

    private Signature(string signature, bool _) => _value = signature;

    /// <summary>The signature as text.</summary>
    public string Value => _value ?? "";

    /// <summary>Whether the signature holds no type.</summary>
    public bool IsEmpty => Value.Length == 0;

    /// <summary>Whether the signature holds exactly one complete type, as a variant's must.</summary>
    public bool IsSingleCompleteType => !IsEmpty && SignatureRules.FirstTypeLength(Value) == Value.Length;

    /// <inheritdoc cref="Signature(string)"/>
    public static implicit operator Signature(string signature) => new(signature);

    /// <summary>Whether two signatures are the same.</summary>
    public static bool operator ==(Signature left, Signature right) => left.Equals(right);

    /// <summary>Whether two signatures differ.</summary>
    public static bool operator !=(Signature left, Signature right) => !left.Equals(right);

    /// <summary>Validates a signature without throwing.</summary>
    public static bool TryParse(string? text, out Signature signature)
    {
        signature = text is not null && SignatureRules.Check(text) is null ? FromValid(text) : default;
        return signature._value is not null;
    }

    /// <summary>Splits the signature into its complete types: <c>sa{sv}</c> gives <c>s</c> and <c>a{sv}</c>.</summary>
    public IReadOnlyList<Signature> GetCompleteTypes()
    {
        List<Signature> types = [];
        for (ReadOnlySpan<char> rest = Value; !rest.IsEmpty; rest = rest[types[^1].Value.Length..])
        {
            types.Add(FromValid(rest[..SignatureRules.FirstTypeLength(rest)].ToString()));
        }

        return types;
    }

    /// <inheritdoc/>
    public bool Equals(Signature other) => Value == other.Value;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Signature other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => Value.GetHashCode(StringComparison.Ordinal);

    /// <inheritdoc/>
    public override string ToString() => Value;

    internal static Signature FromValid(string signature) => new(signature, true);
}
