using Spa3G.Coordinator.Effects;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Replication;

internal enum AlleleMatch
{
    /// <summary>They are two variants.</summary>
    Different,
    Same,
    Swapped,

    /// <summary>A/T or C/G, whose other strand looks like its other allele.</summary>
    Palindromic,

    /// <summary>A file does not name the alleles.</summary>
    Unnamed,
}

/// <summary>Tells whether two cohorts count the same allele of a SNP, on either strand.</summary>
internal static class Alleles
{
    // Nearer to a half, a frequency does not tell the alleles apart.
    private const double LargestTellingFrequency = 0.4;

    public static AlleleMatch Compare(in Variant one, in Variant other)
    {
        (string? a, string? b) = (Named(one.CountedAllele), Named(one.OtherAllele));
        (string? x, string? y) = (Named(other.CountedAllele), Named(other.OtherAllele));
        if (a is null || b is null || x is null || y is null)
        {
            return AreEqual(a, x) || AreEqual(b, y) ? AlleleMatch.Same
                : AreEqual(a, y) || AreEqual(b, x) ? AlleleMatch.Swapped
                : AlleleMatch.Unnamed;
        }

        bool same = (a, b) == (x, y) || (Complement(a), Complement(b)) == (x, y);
        bool swapped = (a, b) == (y, x) || (Complement(a), Complement(b)) == (y, x);
        return same && swapped ? AlleleMatch.Palindromic
            : same ? AlleleMatch.Same
            : swapped ? AlleleMatch.Swapped
            : AlleleMatch.Different;
    }

    /// <summary>Whether they have the same two alleles, on the same strand and in the same order.</summary>
    public static bool AreSpeltAlike(in Variant one, in Variant other) =>
        AreEqual(Named(one.CountedAllele), Named(other.CountedAllele))
        && AreEqual(Named(one.OtherAllele), Named(other.OtherAllele));

    /// <summary>1 if the two count the same allele, -1 if not, and 0 if their frequencies do not tell.</summary>
    public static int SignByFrequency(SnpSite one, SnpSite other) =>
        Tells(one.Frequency) && Tells(other.Frequency) ? Math.Sign((one.Frequency - 0.5) * (other.Frequency - 0.5)) : 0;

    private static bool Tells(double frequency) => Math.Min(frequency, 1 - frequency) <= LargestTellingFrequency;

    private static bool AreEqual(string? one, string? other) => one is not null && one == other;

    private static string? Named(string allele) => allele is "" or "." or "0" ? null : allele.ToUpperInvariant();

    // Only a single base has another strand here: an indel's depends on how it was aligned.
    private static string Complement(string allele) =>
        allele switch
        {
            "A" => "T",
            "T" => "A",
            "C" => "G",
            "G" => "C",
            _ => "",
        };
}
