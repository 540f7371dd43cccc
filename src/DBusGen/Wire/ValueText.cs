using System.Collections;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace DBusGen;

/// <summary>Shows typed values for people, with the content of collections, which their own <c>ToString</c> leaves out.</summary>
internal static class ValueText
{
    // Keeps an icon's pixels from filling a log.
    private const int MaxItems = 32;

    public static string Describe(string[] names, object?[] values)
    {
        var text = new StringBuilder("{");
        for (int i = 0; i < names.Length; i++)
        {
            if (values[i] is { } value)
            {
                text.Append(text.Length == 1 ? " " : ", ").Append(names[i]).Append(" = ");
                Append(text, value);
            }
        }

        return text.Append(" }").ToString();
    }

    private static void Append(StringBuilder text, object? value)
    {
        switch (value)
        {
            case string content:
                text.Append((Variant)content);
                break;
            case DictionaryEntry entry:
                Append(text, entry.Key);
                text.Append(": ");
                Append(text, entry.Value);
                break;
            case IDictionary dictionary:
                AppendItems(text, '{', dictionary.GetEnumerator(), '}');
                break;
            case IEnumerable items:
                AppendItems(text, '[', items.GetEnumerator(), ']');
                break;
            case ITuple tuple:
                AppendItems(text, '(', FieldsOf(tuple), ')');
                break;
            default:
                text.Append(CultureInfo.InvariantCulture, $"{value}");
                break;
        }
    }

    private static IEnumerator FieldsOf(ITuple tuple)
    {
        for (int i = 0; i < tuple.Length; i++)
        {
            yield return tuple[i];
        }
    }

    private static void AppendItems(StringBuilder text, char open, IEnumerator items, char close)
    {
        text.Append(open);
        for (int count = 0; items.MoveNext(); count++)
        {
            text.Append(count == 0 ? "" : ", ");
            if (count == MaxItems)
            {
                text.Append("...");
                break;
            }

            Append(text, items is IDictionaryEnumerator entries ? entries.Entry : items.Current);
        }

        text.Append(close);
    }
}
