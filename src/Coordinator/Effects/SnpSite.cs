using System.Globalization;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Effects;

/// <summary>A SNP as another cohort must know it to find it, and to count the same allele.</summary>
/// <param name="Variant">For a proxy, its counted allele is the one that goes with the counted one of its SNP.</param>
/// <param name="Frequency">Of the counted allele; NaN if it is unknown.</param>
/// <param name="R2">With the SNP for which it stands.</param>
internal sealed record SnpSite(Variant Variant, double Frequency, double R2 = 1)
{
    public const int MostProxies = 6;
    public const double LeastProxyR2 = 0.5;

    // Proxies are sought among this many of the study's variants on each side.
    private const int Neighbours = 250;
    private const string Unknown = ".";
    private const int ProxyFields = 6;

    public SnpSite Flipped =>
        new(
            Variant with
            {
                CountedAllele = Variant.OtherAllele,
                OtherAllele = Variant.CountedAllele,
            },
            1 - Frequency,
            R2
        );

    /// <summary>Null if the variant does not vary among the cohort's samples.</summary>
    public static SnpSite? Of(AxesCohort cohort, int variant) =>
        SnpEffect.SetOf(cohort, variant) is { Count: 1 } set
            ? new(cohort.Study.Variants[variant], set.Means[0] / 2)
            : null;

    /// <summary>The best first, and of equal ones the nearest.</summary>
    public static SnpSite[] ProxiesOf(AxesCohort cohort, int variant)
    {
        IReadOnlyList<Variant> variants = cohort.Study.Variants;
        int[] near =
        [
            .. Enumerable
                .Range(variant - Neighbours, 2 * Neighbours + 1)
                .Where(other => other >= 0 && Math.Max(variant, other) < cohort.Study.SnpCount && other != variant)
                .Where(other => variants[other].Chromosome == variants[variant].Chromosome),
        ];
        var others = SnpSet.Of(cohort, near, Scratch.OfThread);
        double[] r = SnpProducts.Correlations(cohort, SnpEffect.SetOf(cohort, variant), others, Scratch.OfThread);
        return
        [
            .. (
                from place in Enumerable.Range(0, others.Count)
                let site = new SnpSite(
                    variants[others.Variants[place]],
                    others.Means[place] / 2,
                    Math.Round(r[place] * r[place], 3)
                )
                where site.R2 >= LeastProxyR2
                orderby site.R2 descending, Math.Abs(others.Variants[place] - variant)
                select r[place] > 0 ? site : site.Flipped
            ).Take(MostProxies),
        ];
    }

    /// <summary>
    /// As one cell: "ID position allele other_allele frequency r2" for each, parted by bars. Null for none.
    /// </summary>
    public static string? Join(SnpSite[] proxies) =>
        proxies.Length == 0 ? null : string.Join('|', proxies.Select(proxy => proxy.Text()));

    /// <summary>Null if the text is not as <see cref="Join"/> writes it.</summary>
    public static SnpSite[]? Split(string text, string chromosome)
    {
        SnpSite?[] proxies = [.. text.Split('|').Select(proxy => Parse(proxy.Split(' '), chromosome))];
        return proxies.Contains(null) ? null : [.. proxies.OfType<SnpSite>()];
    }

    private static SnpSite? Parse(string[] words, string chromosome) =>
        words.Length == ProxyFields
        && long.TryParse(words[1], CultureInfo.InvariantCulture, out long position)
        && double.TryParse(words[4], CultureInfo.InvariantCulture, out double frequency)
        && double.TryParse(words[5], CultureInfo.InvariantCulture, out double r2)
        && frequency is >= 0 and <= 1
        && r2 is > 0 and <= 1
            ? new SnpSite(new Variant(words[0], chromosome, position, words[2], words[3]), frequency, r2)
            : null;

    private static string Word(string text) => text.Length == 0 ? Unknown : text.Replace(' ', '_').Replace('|', '_');

    private string Text() =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{Word(Variant.Name)} {Variant.Position} {Word(Variant.CountedAllele)} {Word(Variant.OtherAllele)} "
                + $"{Frequency:0.###} {R2}"
        );
}
