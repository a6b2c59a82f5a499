using System.Globalization;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>Tells when two files mean the same chromosome.</summary>
internal static class Chromosomes
{
    public const string Unknown = Variant.UnknownChromosome;

    private const int HumanAutosomes = 22;

    private static readonly string[] Prefixes = ["chromosome", "chrom", "chr", "ch"];
    private static readonly string[] RomanUnits = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"];

    /// <summary>What PLINK numbers 23 to 26 in people.</summary>
    private static readonly string[] HumanLetters = ["X", "Y", "XY", "MT"];

    /// <summary>The name without "chr" or leading zeros, and in capitals if it is a usual one.</summary>
    public static string Plain(string name)
    {
        ReadOnlySpan<char> rest = name;
        foreach (string prefix in Prefixes)
        {
            if (
                rest.Length > prefix.Length
                && rest.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)
                && (prefix != "ch" || char.IsAsciiDigit(rest[2]))
            )
            {
                rest = rest[prefix.Length..].TrimStart("_- .");
                break;
            }
        }

        // RefSeq numbers the human chromosomes NC_000001 to NC_000024.
        if (rest.StartsWith("NC_0000") && rest.Length >= 9 && Number(rest[7..9]) is >= 1 and <= 24 and var accession)
        {
            return accession > HumanAutosomes ? HumanLetters[accession - HumanAutosomes - 1] : Text(accession);
        }

        // As pandas and spreadsheets may write a number.
        if (
            (rest.EndsWith(".0") || rest.Contains("E+", StringComparison.OrdinalIgnoreCase))
            && Cells.TryPosition(rest, out long whole)
        )
        {
            return whole.ToString(CultureInfo.InvariantCulture);
        }

        if (Number(rest) is >= 0 and var number)
        {
            return Text(number);
        }

        string upper = rest.ToString().ToUpperInvariant();

        // Oxford's programs pad every name to two characters.
        upper = upper is "0X" or "0Y" or "0M" ? upper[1..] : upper;
        return upper is "M" or "MT" or "MITO" ? "MT"
            : upper.Length <= 2 || Roman(upper) > 0 ? upper
            : rest.ToString();
    }

    /// <summary>Every plain name that could stand for the same chromosome, the name itself first.</summary>
    public static List<string> Candidates(string name)
    {
        List<string> names = [name];
        if (Roman(name) is > 0 and var value)
        {
            names.Add(Text(value));
        }

        if (Number(name) is > 0 and < 40 and var number)
        {
            names.Add("XXX"[..(number / 10)] + RomanUnits[number % 10]);
        }

        for (int i = 0; i < HumanLetters.Length; i++)
        {
            string code = Text(HumanAutosomes + 1 + i);
            names.AddRange(
                name == code ? [HumanLetters[i]]
                : name == HumanLetters[i] ? [code]
                : Array.Empty<string>()
            );
        }

        // The pseudo-autosomal regions have the coordinates of X.
        names.AddRange(name is "XY" or "25" or "PAR1" or "PAR2" ? ["X", "23"] : Array.Empty<string>());
        return names;
    }

    /// <summary>
    /// The gene file's name for a chromosome of the genotypes; null if it has none, or only a doubtful one.
    /// </summary>
    public static string? Resolve(string name, HashSet<string> genotyped, HashSet<string> annotated) =>
        annotated.TryGetValue(name, out string? same)
            ? same
            : Candidates(name).Find(other => annotated.Contains(other) && AreSame(name, genotyped, other, annotated));

    /// <summary>Whether the two names are one only by PLINK's numbers for the human X, Y, XY and MT.</summary>
    public static bool AreSameOnlyInPeople(string name, string other) =>
        (Number(name) > HumanAutosomes && HumanLetters.Contains(other))
        || (Number(other) > HumanAutosomes && HumanLetters.Contains(name))
        || (name, other) is ("25", "23");

    /// <summary>Whether the numbered chromosomes end at 22.</summary>
    public static bool LookHuman(HashSet<string> names) => Highest(names) == HumanAutosomes;

    private static bool AreSame(string name, HashSet<string> genotyped, string other, HashSet<string> annotated)
    {
        if (name is "XY" or "PAR1" or "PAR2" && other is "X" or "23")
        {
            return true;
        }

        // Where 23 and 25 are autosomes, so is 24.
        if (name == "25" && other is "X" or "23")
        {
            bool mayBeHuman = other == "X" ? Highest(annotated) <= HumanAutosomes : !genotyped.Contains("24");
            return mayBeHuman && Highest(genotyped) <= HumanAutosomes + HumanLetters.Length;
        }

        (string letters, HashSet<string> lettered, string digits, HashSet<string> numbered) =
            Number(name) >= 0 ? (other, annotated, name, genotyped) : (name, genotyped, other, annotated);
        bool xIsTen =
            lettered.Any(chromosome => chromosome != "X" && Roman(chromosome) > 0)
            && numbered.Contains("10")
            && !lettered.Contains("10");
        if (Roman(letters) == Number(digits))
        {
            return !lettered.Contains(digits) && (letters != "X" || xIsTen) && !numbered.Contains(letters);
        }

        // Cattle or dogs have a chromosome 23 that is not X.
        return !(letters == "X" && xIsTen)
            && Highest(lettered) <= HumanAutosomes
            && Highest(numbered) <= HumanAutosomes + HumanLetters.Length
            && !numbered.Contains(letters);
    }

    private static int Highest(HashSet<string> names) => names.Max(name => Number(name));

    private static string Text(int number) => number.ToString(CultureInfo.InvariantCulture);

    private static int Number(ReadOnlySpan<char> name) =>
        int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : -1;

    /// <returns>0 unless the name is a Roman numeral below 40.</returns>
    private static int Roman(string name)
    {
        string units = name.TrimStart('X');
        int tens = name.Length - units.Length;
        return tens <= 3 && Array.IndexOf(RomanUnits, units) is >= 0 and var value ? 10 * tens + value : 0;
    }
}
