namespace DBusGen;

/// <summary>Moves C# types in and out of variants. For basic types, the compiler folds the type tests and the boxing away.</summary>
internal static class VariantConverter<T>
{
    public static Signature Signature =>
        Signature.FromValid(Type == DBusType.Invalid ? VariantCodec<T>.Find().Signature : TypeNode.Of(Type).Text);

    /// <summary><see cref="DBusType.Invalid"/> for a type that needs generated code.</summary>
    private static DBusType Type =>
        typeof(T) == typeof(string) ? DBusType.String
        : typeof(T) == typeof(bool) ? DBusType.Boolean
        : typeof(T) == typeof(ObjectPath) ? DBusType.ObjectPath
        : typeof(T) == typeof(Signature) ? DBusType.Signature
        : typeof(T) == typeof(Variant) ? DBusType.Variant
        : WireLayout.FindNumberType<T>();

    public static bool Accepts(TypeNode? type) =>
        Type switch
        {
            DBusType.Variant => true,
            DBusType.Invalid => VariantCodec<T>.Find().Signature == type?.Text,
            _ => Type == type?.Type,
        };

    public static Variant From(T value)
    {
        if (Type == DBusType.Invalid)
        {
            VariantCodec<T> codec = VariantCodec<T>.Find();
            return TypedVariants.Create(codec.Signature, value, codec.Write);
        }

        ArgumentNullException.ThrowIfNull(value);
        return Type switch
        {
            DBusType.Byte => (Variant)(byte)(object)value,
            DBusType.Boolean => (Variant)(bool)(object)value,
            DBusType.Int16 => (Variant)(short)(object)value,
            DBusType.UInt16 => (Variant)(ushort)(object)value,
            DBusType.Int32 => (Variant)(int)(object)value,
            DBusType.UInt32 => (Variant)(uint)(object)value,
            DBusType.Int64 => (Variant)(long)(object)value,
            DBusType.UInt64 => (Variant)(ulong)(object)value,
            DBusType.Double => (Variant)(double)(object)value,
            DBusType.String => (Variant)(string)(object)value,
            DBusType.ObjectPath => (Variant)(ObjectPath)(object)value,
            DBusType.Signature => (Variant)(Signature)(object)value,
            _ => Variant.CreateVariant((Variant)(object)value),
        };
    }

    public static T To(Variant value) =>
        Type switch
        {
            DBusType.Byte => (T)(object)value.GetByte(),
            DBusType.Boolean => (T)(object)value.GetBoolean(),
            DBusType.Int16 => (T)(object)value.GetInt16(),
            DBusType.UInt16 => (T)(object)value.GetUInt16(),
            DBusType.Int32 => (T)(object)value.GetInt32(),
            DBusType.UInt32 => (T)(object)value.GetUInt32(),
            DBusType.Int64 => (T)(object)value.GetInt64(),
            DBusType.UInt64 => (T)(object)value.GetUInt64(),
            DBusType.Double => (T)(object)value.GetDouble(),
            DBusType.String => (T)(object)value.GetString(),
            DBusType.ObjectPath => (T)(object)value.GetObjectPath(),
            DBusType.Signature => (T)(object)value.GetSignature(),
            DBusType.Variant => (T)(object)(value.Type == DBusType.Variant ? value.GetVariant() : value),
            _ => TypedVariants.Read(value, VariantCodec<T>.Find().Signature, VariantCodec<T>.Find().Read),
        };
}
