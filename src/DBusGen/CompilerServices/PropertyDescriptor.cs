using System.ComponentModel;

namespace DBusGen.CompilerServices;

/// <summary>For generated code: a property.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class PropertyDescriptor(
    string interfaceName,
    string name,
    string clrName,
    string signature,
    PropertyTraits traits,
    DBusEmitsChanged emitsChanged
)
{
    internal string Interface { get; } = interfaceName;

    internal string Name { get; } = name;

    internal string ClrName { get; } = clrName;

    internal string Signature { get; } = signature;

    internal DBusEmitsChanged EmitsChanged { get; } = emitsChanged;

    internal PropertyChangedEventArgs ChangedEventArgs => field ??= new(ClrName);

    internal bool CanRead => (traits & PropertyTraits.Read) != 0;

    internal bool CanWrite => (traits & PropertyTraits.Write) != 0;

    internal bool IsAsync => (traits & PropertyTraits.Async) != 0;

    internal bool EmitsEveryValue => (traits & PropertyTraits.EveryValue) != 0;

    internal bool IsOptional => (traits & PropertyTraits.Optional) != 0;

    /// <summary>A listing may leave out a property that is slow to read, so the absence of such a one says nothing.</summary>
    internal bool IsAbsentIfUnlisted => IsOptional && !IsAsync && EmitsChanged is (DBusEmitsChanged.True or DBusEmitsChanged.Const);

    internal TypeNode Type => field ??= TypeNode.Of(Signature);

    /// <summary>The name as it is on the wire, from its length to its NUL.</summary>
    internal byte[] EncodedName => field ??= Encode(Name);

    /// <summary>The interface and the name as they are on the wire, at the start of a call of <c>Get</c> or <c>Set</c>.</summary>
    internal byte[] EncodedKey => field ??= Encode(Interface, Name);

    internal ReadOnlySpan<byte> Utf8Name => EncodedName.AsSpan(sizeof(uint)..^1);

    /// <summary>A place for the client to keep what reads this property's replies.</summary>
    internal object? ReplyReader { get; set; }

    internal bool Announces => CanRead && EmitsChanged is DBusEmitsChanged.True or DBusEmitsChanged.Invalidates;

    /// <summary>Gives a received value this property's type, or returns null if it has another.</summary>
    internal Variant? Fit(Variant value) =>
        value.Signature.Value == Signature ? value
        // Some libraries send a property of type v without its second wrapping.
        : Signature == "v" ? Variant.CreateVariant(value)
        : default(Variant?);

    /// <summary>Moves a reader into the variant that holds a value of this property.</summary>
    internal void EnterValue(ref DBusReader reader)
    {
        if (Signature.Length == 1 && reader.TryBeginVariant((DBusType)Signature[0]))
        {
            return;
        }

        DBusReader inside = reader;
        string received = inside.BeginVariant().Text;
        if (received == Signature)
        {
            reader = inside;
        }
        else if (Signature != "v")
        {
            throw new DBusException(DBusErrors.InvalidSignature, DescribeMismatch(received));
        }
    }

    /// <summary>Names the property, which the writer's own error, such as for a null, does not.</summary>
    internal InvalidOperationException CannotBeSent(ArgumentException error) =>
        new($"The value of {Interface}.{Name} cannot be sent. {error.Message}", error);

    internal string DescribeMismatch(string received) =>
        $"The value of {Interface}.{Name} has the type '{received}', but '{Signature}' was expected.";

    private static byte[] Encode(params ReadOnlySpan<string> texts)
    {
        var writer = DBusWriter.Rent(WireLayout.NativeOrder);
        foreach (string text in texts)
        {
            writer.WriteString(text);
        }

        byte[] bytes = writer.ToArray();
        writer.Recycle();
        return bytes;
    }
}
