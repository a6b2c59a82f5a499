using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>HapMap's genotypes: two letters, or one IUPAC letter as TASSEL writes them.</summary>
internal static class HapMapCalls
{
    /// <summary>From rs# to QCcode.</summary>
    public const int FixedFields = 11;

    private const string Alleles = "ACGT+-DI";

    public static bool IsHeader(Row row) =>
        row.Count > FixedFields && row.Is(0, VariantColumns.IdWords) && row.Is(1, "alleles", "allele", "SNPalleles");

    /// <summary>All but the commonest allele are counted together, as in a .ped.</summary>
    /// <returns>The index of a sample whose cell is no genotype, or -1.</returns>
    public static int Decode(Row row, Span<double> dosages, ref Variant variant)
    {
        ReadOnlySpan<char> listed = row[1];
        Span<int> counts = stackalloc int[Alleles.Length];
        for (int sample = 0; sample < dosages.Length; sample++)
        {
            if (!TryPair(row[FixedFields + sample], listed, out (int First, int Second) pair))
            {
                return sample;
            }

            if (pair.First >= 0)
            {
                counts[pair.First]++;
                counts[pair.Second]++;
            }
        }

        int commonest = 0;
        for (int allele = 1; allele < counts.Length; allele++)
        {
            commonest = counts[allele] > counts[commonest] ? allele : commonest;
        }

        counts[commonest] = 0;
        int[] ofOthers = counts.ToArray();
        variant = variant with
        {
            CountedAllele = string.Join(',', Alleles.Where((_, allele) => ofOthers[allele] > 0)),
            OtherAllele = $"{Alleles[commonest]}",
        };
        for (int sample = 0; sample < dosages.Length; sample++)
        {
            TryPair(row[FixedFields + sample], listed, out (int First, int Second) pair);
            int others = (pair.First == commonest ? 0 : 1) + (pair.Second == commonest ? 0 : 1);
            dosages[sample] = pair.First < 0 ? double.NaN : others;
        }

        return -1;
    }

    /// <param name="pair">Indices into the alleles; both -1 for a missing call.</param>
    private static bool TryPair(ReadOnlySpan<char> cell, ReadOnlySpan<char> listed, out (int First, int Second) pair)
    {
        // A dash is a deletion only where the site is said to have one; elsewhere it marks a failed call.
        bool hasDeletion = listed.Contains('-');
        pair = (-1, -1);
        if (Cells.IsMissing(cell) || cell is "00")
        {
            return true;
        }

        (char first, char second) = cell switch
        {
            ['0'] => IndelHeterozygote(listed),
            [var only] => Expand(char.ToUpperInvariant(only)),
            [_, _] or [_, '/' or '|', _] => (char.ToUpperInvariant(cell[0]), char.ToUpperInvariant(cell[^1])),
            _ => default,
        };
        if (IsUncalled(first) || IsUncalled(second))
        {
            return true;
        }

        pair = (Alleles.IndexOf(first), Alleles.IndexOf(second));
        return pair is (>= 0, >= 0);

        bool IsUncalled(char letter) => letter is 'N' or 'X' or '?' or '.' || (letter == '-' && !hasDeletion);
    }

    /// <summary>TASSEL writes 0 for an insertion or a deletion beside any other allele.</summary>
    private static (char, char) IndelHeterozygote(ReadOnlySpan<char> listed)
    {
        int letter = listed.IndexOfAny("ACGT");
        int indel = listed.IndexOfAny('+', '-');
        return letter < 0 || indel < 0 ? ('+', '-') : (listed[letter], listed[indel]);
    }

    private static (char, char) Expand(char code) =>
        code switch
        {
            'R' => ('A', 'G'),
            'Y' => ('C', 'T'),
            'S' => ('C', 'G'),
            'W' => ('A', 'T'),
            'K' => ('G', 'T'),
            'M' => ('A', 'C'),
            _ => (code, code),
        };
}
