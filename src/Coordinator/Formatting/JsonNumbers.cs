using System.Collections;
using System.Globalization;
using System.Text.Json;

namespace Spa3G.Coordinator.Formatting;

/// <summary>Numbers for JSON, which has no NaN: a missing value is null.</summary>
internal static class JsonNumbers
{
    /// <summary>Ten significant digits, as in the TSV files.</summary>
    public static void WriteFiniteValue(this Utf8JsonWriter json, double value)
    {
        if (!double.IsFinite(value))
        {
            json.WriteNullValue();
            return;
        }

        Span<byte> text = stackalloc byte[NumberText.MaxLength];
        json.WriteRawValue(text[..NumberText.Write(value, text)], skipInputValidation: true);
    }

    public static void WriteFinite(this Utf8JsonWriter json, string name, double value)
    {
        json.WritePropertyName(name);
        json.WriteFiniteValue(value);
    }

    /// <summary>
    /// Writes plain values, lists and dictionaries of them. The serializer would too, but it takes a tenth of a short
    /// scan's time to start.
    /// </summary>
    public static void WriteTree(this Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null:
                json.WriteNullValue();
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case double number:
                json.WriteFiniteValue(number);
                break;
            case IDictionary members:
                json.WriteStartObject();
                foreach (DictionaryEntry member in members)
                {
                    json.WritePropertyName((string)member.Key);
                    json.WriteTree(member.Value);
                }

                json.WriteEndObject();
                break;
            case IEnumerable items:
                json.WriteStartArray();
                foreach (object? item in items)
                {
                    json.WriteTree(item);
                }

                json.WriteEndArray();
                break;
            default:
                json.WriteNumberValue(Convert.ToInt64(value, CultureInfo.InvariantCulture));
                break;
        }
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }

    public static double NegLog10(double logP) => -logP / Math.Log(10);
}
