using DBusGen.CompilerServices;

namespace DBusGen;

/// <summary>Converts between typed values and variants, by writing the one and reading the bytes back as the other.</summary>
internal static class TypedVariants
{
    public static Variant Create<T>(string signature, T value, WriteValue<T> write)
    {
        var writer = DBusWriter.Rent(WireLayout.NativeOrder);
        try
        {
            write(writer, value);
            return writer.ReadBack(0).ReadValue(TypeNode.Of(signature));
        }
        finally
        {
            writer.Recycle();
        }
    }

    public static T Read<T>(Variant variant, string signature, ReadValue<T> read)
    {
        if (variant.Signature.Value != signature)
        {
            throw variant.Mismatch($"'{signature}'");
        }

        var writer = DBusWriter.Rent(WireLayout.NativeOrder);
        try
        {
            writer.WriteValue(variant);
            return writer.ReadBack(0).ReadAll(read);
        }
        finally
        {
            writer.Recycle();
        }
    }
}
