using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;

namespace DBusGen.CompilerServices;

/// <summary>For generated code: checks and conversions around reading and writing.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Marshalling
{
    /// <summary>Names the argument that is written next, so that a failure at any depth can.</summary>
    public static void NameArgument(DBusWriter writer, string name) => writer.Argument = name;

    /// <summary>Refuses null, naming the current argument.</summary>
    public static T NotNull<T>(DBusWriter writer, [NotNull] T? value)
        where T : class => value ?? throw writer.NullValue();

    /// <inheritdoc cref="NotNull"/>
    public static T HasValue<T>(DBusWriter writer, T? value)
        where T : struct => value ?? throw writer.NullValue();

    /// <summary>The error for a received name that an enum lacks.</summary>
    public static Exception UnknownEnumName(string name, string enumType) =>
        new DBusException(DBusErrors.InvalidArgs, $"{DisplayText.Quote(name)} is not a known value of {enumType}.");

    /// <summary>The error for sending, by name, an enum value that has none.</summary>
    public static Exception UnnamedEnumValue(DBusWriter writer, long value, string enumType) =>
        writer.InvalidValue($"{enumType} is sent by name, but its value {value} has none.");

    /// <summary>The error for a received dictionary that lacks a required key.</summary>
    public static Exception MissingKey(string key, string type) =>
        new DBusException(DBusErrors.InvalidArgs, $"The dictionary lacks the key '{key}', which {type} requires.");

    /// <summary>Writes an <c>ay</c>. A large one is sent from where it lies, so it must not change until the message is finished.</summary>
    public static void WriteBytes(DBusWriter writer, ReadOnlyMemory<byte> bytes) => writer.WriteByteBlock(bytes);

    /// <summary>Copies what <see cref="WriteBytes"/> has left where it lay.</summary>
    public static void EndBorrowing(DBusWriter writer) => writer.FillHole(0);

    /// <summary>Writes an array of numbers from a pooled buffer.</summary>
    public static void WriteBuffer<T>(DBusWriter writer, DBusBuffer<T> buffer)
        where T : unmanaged => writer.WriteBuffer(buffer);

    /// <summary>Reads an array of numbers as a pooled buffer.</summary>
    public static DBusBuffer<T> ReadBuffer<T>(ref DBusReader reader)
        where T : unmanaged => reader.ReadBuffer<T>();

    /// <summary>Reads an array of numbers that stays in its message, and is valid only while that is.</summary>
    public static ReadOnlySpan<T> BorrowArray<T>(scoped ref DBusReader reader)
        where T : unmanaged => reader.BorrowFixedArray<T>();

    /// <summary>Turns a typed value into a variant.</summary>
    public static Variant ToVariant<T>(string signature, T value, WriteValue<T> write) => TypedVariants.Create(signature, value, write);

    /// <summary>Turns a variant into a typed value. Its handles are duplicates that the caller owns.</summary>
    /// <exception cref="InvalidCastException">The variant has another signature.</exception>
    public static T FromVariant<T>(Variant variant, string signature, ReadValue<T> read) => TypedVariants.Read(variant, signature, read);

    /// <summary>Lets <see cref="Variant.Create"/> and its kin take a type.</summary>
    public static void AddVariantType<T>(string signature, string converters, ReadValue<T> read, WriteValue<T> write) =>
        new VariantCodec<T>(signature, converters, read, write).Register();

    /// <summary>Decodes a key of a lenient dictionary, converting it if that loses nothing.</summary>
    public static bool TryConvert<T>(Variant variant, string signature, ReadValue<T> read, [MaybeNullWhen(false)] out T value)
    {
        value = default;
        if (VariantCoercion.TryConvert(variant, TypeNode.Of(signature)) is not { } converted)
        {
            return false;
        }

        try
        {
            value = FromVariant(converted, signature, read);
            return true;
        }
        catch (DBusException error) when (error.ErrorName == DBusErrors.InvalidArgs)
        {
            return false;
        }
    }

    /// <summary>The error for a required key whose value cannot be converted.</summary>
    public static Exception UnfitKey(string key, Variant variant, string signature) =>
        new DBusException(DBusErrors.InvalidArgs, $"'{key}' holds a value of type '{variant.Signature}' that does not fit '{signature}'.");

    /// <summary>Shows named values, leaving out those that are null.</summary>
    public static string Describe(string[] names, object?[] values) => ValueText.Describe(names, values);
}
