using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Pages.PairView;

/// <summary>A gene, with the SNPs that vary in a trait's samples.</summary>
internal sealed record GeneSnps(Gene Gene, AxesCohort Cohort, SnpSet Set, SnpSite[] Snps)
{
    public static GeneSnps Of(AxesCohort cohort, int index)
    {
        Gene gene = cohort.Study.Genes[index];
        var set = SnpSet.Of(cohort, gene.Variants, Scratch.OfThread);
        SnpSite[] sites =
        [
            .. set.Variants.Zip(set.Means, (variant, mean) => new SnpSite(cohort.Study.Variants[variant], mean / 2)),
        ];
        return new GeneSnps(gene, cohort, set, sites);
    }

    /// <summary>The place of the SNP with this ID or site; -1 if it has none.</summary>
    /// <exception cref="InputException">Several of its SNPs have it.</exception>
    public int Find(string name) =>
        VariantNames.PlacesOf(name, Array.ConvertAll(Snps, snp => snp.Variant)) switch
        {
            [] => -1,
            [var only] => only,
            var several => throw new InputException(
                $"--snps {Phrase.Quote(name)} fits {several.Length:N0} SNPs of {Gene.Name}. Name one of "
                    + $"{Phrase.List(several.Select(place => Snps[place].Variant.Name))}."
            ),
        };

    /// <summary>Each SNP's dosages, with the mean for a missing call.</summary>
    public double[][] Filled() =>
        [
            .. Set.Variants.Zip(Set.Means, (variant, mean) =>
                Array.ConvertAll(Cohort.Calls(variant), dosage => double.IsNaN(dosage) ? mean : dosage)
            ),
        ];
}
