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

    /// <summary>A file does not name the alleles, or names them in a code of its own.</summary>
    Unnamed,
}

/// <summary>Tells whether two cohorts count the same allele of a SNP, on either strand.</summary>
internal static class Alleles
{
    // Nearer to a half, a frequency does not tell the alleles apart.
    private const double LargestTellingFrequency = 0.4;
    private const double LeastMirroredGap = 0.3;

    public static AlleleMatch Compare(in Variant one, in Variant other)
    {
        bool byLength = IsCodedIndel(one) != IsCodedIndel(other);
        ((string? a, string? b), (string? x, string? y)) = (NamesOf(one, byLength), NamesOf(other, byLength));
        if (
            (a ?? b) is null
            || (x ?? y) is null
            || (IsSequence(a, b) != IsSequence(x, y) && (a, b, x, y) is (not null, not null, not null, not null))
        )
        {
            return AlleleMatch.Unnamed;
        }

        bool same = Fit(a, b, x, y);
        bool swapped = Fit(a, b, y, x);

        // Where each file names one allele, the same letter is taken at its word.
        bool mayTurn =
            IsBase(a ?? b)
            && IsBase(b ?? a)
            && !((a is null || b is null) && (x is null || y is null) && (a ?? b) == (x ?? y));
        same |= mayTurn && Fit(Complement(a), Complement(b), x, y);
        swapped |= mayTurn && Fit(Complement(a), Complement(b), y, x);
        return same && swapped ? AlleleMatch.Palindromic
            : same ? AlleleMatch.Same
            : swapped ? AlleleMatch.Swapped
            : AlleleMatch.Different;
    }

    /// <summary>With its alleles swapped, an insertion is the deletion that may lie at the same position.</summary>
    public static bool IsIndel(in Variant variant) =>
        IsSequence(Named(variant.CountedAllele), Named(variant.OtherAllele))
        && variant.CountedAllele.Length != variant.OtherAllele.Length
        && !variant.CountedAllele.Contains(',');

    /// <summary>Whether both alleles are named by their bases, so that a position and they make a variant.</summary>
    public static bool AreSequences(in Variant variant) =>
        Named(variant.CountedAllele) is { } counted
        && Named(variant.OtherAllele) is { } other
        && IsSequence(counted, other);

    /// <summary>
    /// Whether alleles that were taken to be the same are rare in one cohort and common in the other.
    /// </summary>
    public static bool AreMirrored(SnpSite one, SnpSite other) =>
        SignByFrequency(one, other) < 0 && Math.Abs(one.Frequency - other.Frequency) >= LeastMirroredGap;

    /// <summary>Whether they have the same two alleles, on the same strand and in the same order.</summary>
    public static bool AreSpeltAlike(in Variant one, in Variant other) =>
        (Named(one.CountedAllele), Named(one.OtherAllele)) == (Named(other.CountedAllele), Named(other.OtherAllele));

    /// <summary>1 if the two count the same allele, -1 if not, and 0 if their frequencies do not tell.</summary>
    public static int SignByFrequency(SnpSite one, SnpSite other) =>
        Tells(one.Frequency) && Tells(other.Frequency) ? Math.Sign((one.Frequency - 0.5) * (other.Frequency - 0.5)) : 0;

    private static bool Tells(double frequency) => Math.Min(frequency, 1 - frequency) <= LargestTellingFrequency;

    // PLINK's 1 and 2 stand for each cohort's own minor and major allele.
    private static string? Named(string allele) =>
        allele is "" or "." or "0" or "1" or "2" ? null : allele.ToUpperInvariant();

    private static bool IsCodedIndel(in Variant variant) =>
        $"{Named(variant.CountedAllele)}{Named(variant.OtherAllele)}" is "ID" or "DI" or "+-" or "-+";

    private static (string? Counted, string? Other) NamesOf(in Variant variant, bool byLength)
    {
        bool? countsLonger =
            IsCodedIndel(variant) ? variant.CountedAllele is "I" or "i" or "+"
            : byLength && IsIndel(variant) ? variant.CountedAllele.Length > variant.OtherAllele.Length
            : null;
        return countsLonger is { } longer
            ? (longer ? ("I", "D") : ("D", "I"))
            : (Named(variant.CountedAllele), Named(variant.OtherAllele));
    }

    private static bool IsSequence(string? one, string? other) => $"{one}{other}".All("ACGTN,*-".Contains);

    private static bool IsBase(string? allele) => allele is "A" or "C" or "G" or "T";

    // Whether (a, b) can be (x, y), where null is any allele but its partner.
    private static bool Fit(string? a, string? b, string? x, string? y) =>
        (a is null || x is null || a == x) && (b is null || y is null || b == y) && (a ?? x) != (b ?? y);

    // Only a single base has another strand here: an indel's depends on how it was aligned.
    private static string? Complement(string? allele) =>
        allele switch
        {
            "A" => "T",
            "T" => "A",
            "C" => "G",
            "G" => "C",
            _ => allele,
        };
}
