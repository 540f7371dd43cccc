using System.Globalization;
using System.Text;

namespace DBusGen;

/// <summary>Shows variants for people. The form is not meant to be parsed.</summary>
internal static class VariantFormatter
{
    public static string Format(Variant value) => Append(new StringBuilder(), value).ToString();

    public static StringBuilder Append(StringBuilder text, Variant value)
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;
        switch (value.Type)
        {
            case DBusType.String or DBusType.Signature:
                DisplayText.AppendQuoted(text, value.Text);
                return text;
            case DBusType.Array when value.IsDictionary:
                text.Append('{');
                for (int i = 0; i < value.Items.Length; i += 2)
                {
                    Append(Append(text.Append(i == 0 ? "" : ", "), value.Items[i]).Append(": "), value.Items[i + 1]);
                }

                return text.Append('}');
            case DBusType.Array or DBusType.Struct:
                text.Append(value.Type == DBusType.Array ? '[' : '(');
                for (int i = 0; i < value.Count; i++)
                {
                    Append(text.Append(i == 0 ? "" : ", "), value[i]);
                }

                return text.Append(value.Type == DBusType.Array ? ']' : ')');
            case DBusType.Variant:
                return Append(text.Append('<'), value.GetVariant()).Append('>');
            default:
                return text.Append(
                    value.Type switch
                    {
                        DBusType.Invalid => "(nothing)",
                        DBusType.ObjectPath => value.Text,
                        DBusType.Boolean => value.GetBoolean() ? "true" : "false",
                        DBusType.Double => value.GetDouble().ToString(invariant),
                        DBusType.Int16 => value.GetInt16().ToString(invariant),
                        DBusType.Int32 => value.GetInt32().ToString(invariant),
                        DBusType.Int64 => value.GetInt64().ToString(invariant),
                        DBusType.UnixFd => "fd " + ((long)value.Loan.Handle.DangerousGetHandle()).ToString(invariant),
                        _ => value.Bits.ToString(invariant),
                    }
                );
        }
    }
}
