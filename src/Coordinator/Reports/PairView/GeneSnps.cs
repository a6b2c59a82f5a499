using Spa3G.Coordinator.Effects;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Reports.PairView;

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

    /// <summary>The place of the SNP with this ID; -1 if it has none.</summary>
    public int Find(string id) =>
        Array.FindIndex(Snps, snp => snp.Variant.Id.Equals(id, StringComparison.OrdinalIgnoreCase));

    /// <summary>Each SNP's dosages, with the mean for a missing call.</summary>
    public double[][] Filled() =>
        [
            .. Set.Variants.Zip(Set.Means, (variant, mean) =>
                Array.ConvertAll(Cohort.Calls(variant), dosage => double.IsNaN(dosage) ? mean : dosage)
            ),
        ];
}
