namespace DBusGen;

/// <summary>Gives a value another type where that loses nothing, for services that are careless about types.</summary>
internal static class VariantCoercion
{
    /// <summary>Returns null if something would be lost.</summary>
    public static Variant? TryConvert(Variant value, TypeNode wanted)
    {
        if (value.Node!.Text == wanted.Text)
        {
            return value;
        }

        if (value.Type == DBusType.Variant)
        {
            return TryConvert(value.GetVariant(), wanted);
        }

        return wanted.Type switch
        {
            DBusType.String when value.Type is DBusType.ObjectPath or DBusType.Signature => (Variant)value.Text,
            DBusType.ObjectPath when value.Type == DBusType.String && ObjectPath.TryParse(value.Text, out ObjectPath path) => (Variant)path,
            DBusType.Variant => Variant.CreateVariant(value),
            DBusType.Array => TryConvertToArray(value, wanted),
            DBusType.Struct when value.Type == DBusType.Struct && value.Count == wanted.Children.Length => TryConvertItems(
                value.Items,
                wanted,
                wanted.Children
            ),
            _ => WholeNumberOf(value) is { } number ? TryConvertNumber(number, wanted) : default(Variant?),
        };
    }

    private static Variant? TryConvertToArray(Variant value, TypeNode wanted)
    {
        TypeNode element = wanted.Children[0];
        if (element.Type == DBusType.DictEntry)
        {
            return value.IsDictionary ? TryConvertItems(value.Items, wanted, element.Children) : default(Variant?);
        }

        if (value.IsDictionary)
        {
            return default(Variant?);
        }

        // One value stands for a list of one, as when a player names a single artist.
        bool isArray = value.Type == DBusType.Array;
        var items = new Variant[isArray ? value.Count : 1];
        for (int i = 0; i < items.Length; i++)
        {
            if (TryConvert(isArray ? value[i] : value, element) is not { } item)
            {
                return default(Variant?);
            }

            items[i] = item;
        }

        return Variant.CreateArrayOf(Signature.FromValid(element.Text), items);
    }

    /// <summary>The types repeat, as a dictionary's keys and values alternate.</summary>
    private static Variant? TryConvertItems(ReadOnlySpan<Variant> items, TypeNode container, TypeNode[] types)
    {
        var converted = new Variant[items.Length];
        for (int i = 0; i < items.Length; i++)
        {
            if (TryConvert(items[i], types[i % types.Length]) is not { } item)
            {
                return default(Variant?);
            }

            converted[i] = item;
        }

        return Variant.FromItems(container, converted);
    }

    private static Int128? WholeNumberOf(Variant value) =>
        value.Type switch
        {
            DBusType.Byte or DBusType.UInt16 or DBusType.UInt32 or DBusType.UInt64 => value.Bits,
            DBusType.Int16 => value.GetInt16(),
            DBusType.Int32 => value.GetInt32(),
            DBusType.Int64 => value.GetInt64(),
            DBusType.Double when double.IsInteger(value.GetDouble()) => (Int128)value.GetDouble(),
            _ => null,
        };

    private static Variant? TryConvertNumber(Int128 number, TypeNode wanted)
    {
        Variant converted = wanted.Type switch
        {
            DBusType.Byte => (Variant)(byte)number,
            DBusType.Int16 => (Variant)(short)number,
            DBusType.UInt16 => (Variant)(ushort)number,
            DBusType.Int32 => (Variant)(int)number,
            DBusType.UInt32 => (Variant)(uint)number,
            DBusType.Int64 => (Variant)(long)number,
            DBusType.UInt64 => (Variant)(ulong)number,
            DBusType.Double => (Variant)(double)number,
            _ => default,
        };
        return WholeNumberOf(converted) == number ? converted : default(Variant?);
    }
}
