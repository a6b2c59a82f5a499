using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Text;

namespace Spa3G.Coordinator.Input.Crosses;

/// <summary>A cross's columns sex and pgm, which matter only on X.</summary>
internal static class CrossSexes
{
    // Heterozygous calls on X are this many times as common in females, unless that code stands for males' allele too.
    private const int FemaleExcess = 5;

    /// <summary>True for a male, and null where the sex is not known.</summary>
    /// <param name="heterozygous">Each individual's number of such calls on X.</param>
    public static bool?[] Read(string path, string[] cells, int[] heterozygous, InputLog log)
    {
        string[] codes = [.. cells.Where(cell => !IsBlank(cell)).Distinct().Order(StringComparer.Ordinal)];
        (int Male, int Female) numbers = (1, 0);
        if (codes.Length == 0)
        {
            log.Note($"{path} gives no sexes, so X is read as if all were female.");
        }
        else if (codes.Any(code => NumberIn(code) == 2))
        {
            numbers = MeanOf(1) > FemaleExcess * MeanOf(2) ? (2, 1) : (1, 2);
            string ground =
                MeanOf(numbers.Female) > FemaleExcess * MeanOf(numbers.Male) ? "By the calls on X" : "As in PLINK";
            log.Warn(
                $"{path}: the column sex has the codes {Phrase.List(codes)}, "
                    + "where R/qtl has 0 for a female and 1 for a male. "
                    + $"{ground}, {numbers.Male} is taken for a male and {numbers.Female} for a female. "
                    + "If that is wrong, write f and m."
            );
        }

        log.WarnOf(
            $"{path}: the column sex has what is neither female (0 or f) nor male (1 or m)",
            "code",
            [.. codes.Where(code => IsMale(code, numbers) is null)]
        );
        return Array.ConvertAll(cells, cell => IsMale(cell, numbers));

        double MeanOf(int code) =>
            heterozygous.Where((_, individual) => NumberIn(cells[individual]) == code).DefaultIfEmpty().Average();
    }

    /// <summary>0 or 1, or null where it is not given.</summary>
    public static int? Grandmother(string cell) => NumberIn(cell) is (0 or 1) and var pgm ? (int)pgm : null;

    private static bool IsBlank(string cell) =>
        Cells.IsMissing(cell) || cell.ToUpperInvariant() is "-" or "?" or "-9" or "MISSING";

    private static double NumberIn(string cell) => Cells.TryNumber(cell, out double number) ? number : double.NaN;

    private static bool? IsMale(string cell, (int Male, int Female) numbers) =>
        cell.ToUpperInvariant() switch
        {
            _ when IsBlank(cell) => null,
            "TRUE" or "XY" or "♂" or ['M', ..] => true,
            "XX" or "♀" or ['F', ..] => false,
            _ => NumberIn(cell) == numbers.Male ? true
            : NumberIn(cell) == numbers.Female ? false
            : null,
        };
}
