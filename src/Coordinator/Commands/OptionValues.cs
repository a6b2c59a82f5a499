using System.CommandLine;
using System.Globalization;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Commands;

/// <summary>Reads text options as numbers and choices, with one form of message for every refusal.</summary>
internal static class OptionValues
{
    public static Option<string> Text(string name, string valueName, string description, string? byDefault = null) =>
        new(name)
        {
            HelpName = valueName,
            Description = byDefault is null ? description : $"{description} [default: {byDefault}]",
        };

    public static int? Integer(this ParseResult parsed, Option<string> option, int least, int most = int.MaxValue) =>
        parsed.GetValue(option) is not { } text ? null
        : int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= least && value <= most ? value
        : throw Refuse(
            option,
            text,
            most == int.MaxValue ? $"a whole number, {least} or more" : $"a whole number from {least} to {most}"
        );

    public static double? Probability(this ParseResult parsed, Option<string> option, bool allowZero) =>
        parsed.GetValue(option) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && value <= 1
        && (value > 0 || (allowZero && value == 0))
            ? Math.Abs(value)
        : throw Refuse(option, text, allowZero ? "a number from 0 to 1" : "a number above 0, and at most 1");

    /// <summary>A size as Slurm writes it: 500M or 8G, in powers of 1,024, and megabytes without a letter.</summary>
    public static long? Bytes(this ParseResult parsed, Option<string> option)
    {
        if (parsed.GetValue(option) is not { } text)
        {
            return null;
        }

        string number = text.TrimEnd("KMGTBkmgtb ".ToCharArray());
        int power = text[number.Length..].Trim().ToUpperInvariant() switch
        {
            "K" or "KB" => 1,
            "" or "M" or "MB" => 2,
            "G" or "GB" => 3,
            "T" or "TB" => 4,
            _ => 0,
        };
        return
            power > 0
            && double.TryParse(number, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value)
            && value is > 0 and < 1e9
            ? (long)(value * Math.Pow(1024, power))
            : throw Refuse(option, text, "a size such as 500M or 8G");
    }

    /// <summary>A length such as 100kb or 1.5Mb. A small bare number might mean kilobases, so it is refused.</summary>
    public static long? BasePairs(this ParseResult parsed, Option<string> option)
    {
        if (parsed.GetValue(option) is not { } text)
        {
            return null;
        }

        string number = text.TrimEnd("KMGBPCkmgbpc ".ToCharArray());
        (double unit, double least) = text[number.Length..].Trim().ToUpperInvariant() switch
        {
            "" => (1, 1000),
            "BP" => (1, 1),
            "K" or "KB" or "KBP" => (1e3, 1),
            "M" or "MB" or "MBP" or "CM" => (1e6, 1),
            "G" or "GB" or "GBP" => (1e9, 1),
            _ => (0, 1),
        };
        return
            double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && value * unit >= least
            && value * unit <= 1e12
            ? (long)Math.Round(value * unit)
            : throw Refuse(option, text, "a length with its unit, such as 100kb, 2Mb, 500bp or 10cM");
    }

    /// <summary>
    /// The value's place among the choices that the option's value name lists as "a|b|c"; 0 if it is not given.
    /// </summary>
    public static int Choice(this ParseResult parsed, Option<string> option)
    {
        string[] choices = option.HelpName!.Split('|');
        string text = parsed.GetValue(option) ?? choices[0];
        int index = Array.IndexOf(choices, text.ToLowerInvariant());
        return index >= 0 ? index : throw Refuse(option, text, $"one of {string.Join(", ", choices)}");
    }

    /// <summary>A folder for results, which need not exist yet.</summary>
    public static string Folder(this ParseResult parsed, Option<string> option, string? byDefault = null) =>
        (parsed.GetValue(option) ?? byDefault) is not { Length: > 0 } folder
            ? throw new InputException($"{option.Name} is required: name a folder for the results.")
        : File.Exists(folder) ? throw new InputException($"{option.Name} {folder} is a file. Name a folder.")
        : folder;

    /// <summary>The words of a command line that would give the option again; none if it was not given.</summary>
    public static IEnumerable<string> WordsOf(this ParseResult parsed, Option option) =>
        parsed.GetResult(option) is not { Implicit: false } given ? []
        : given.Tokens.Count == 0 ? [option.Name]
        : given.Tokens.SelectMany(token => new[] { option.Name, token.Value });

    public static InputException Refuse(Option option, string text, string expected) =>
        new($"{option.Name} must be {expected}, not '{text}'.");
}
