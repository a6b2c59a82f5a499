using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Robust;

namespace Spa3G.Coordinator.Planning;

/// <summary>What grows with the traits and the samples, counted before it is allocated.</summary>
internal static class PlanningMemory
{
    /// <summary>The traits, covariates and sample names, which every process holds.</summary>
    public static long OfStudy(Study study) =>
        (60L * study.SampleIds.Count)
        + study.Traits.Sum(trait => 8L * trait.Values.Length)
        + study.SampleSets.Sum(set => (4L + (8 * set.Covariates.Count)) * set.Samples.Length)
        + (8L * (study.Kinship?.Length ?? 0));

    /// <summary>The most that planning holds at once, beside its threads.</summary>
    public static long Bytes(Study study, KinshipSource kinship, bool withAxes)
    {
        long[] matrices = [.. study.SampleSets.Select(set => 8L * set.Samples.Length * set.Samples.Length)];

        // The robust scan makes one set's matrix at a time. Each fit works on a copy.
        long ofKinship =
            kinship == KinshipSource.None ? 0 : matrices.Max() + (withAxes ? matrices.Max() : matrices.Sum());
        long ofAxes = withAxes
            ? study
                .Traits.GroupBy(trait => trait.SampleSet)
                .Max(set => set.Sum(trait => 8L * (trait.Values.Length + study.Genes.Count)))
            : 0;
        return OfStudy(study) + ofKinship + ofAxes;
    }

    /// <summary>What each thread holds while it finds the widest gene's axes, or tries the screen.</summary>
    public static long BytesPerThread(Study study)
    {
        double samples = study.SampleIds.Count;
        double snps = study.Genes.Max(gene => (long)gene.Variants.Length);
        double gram = 8 * Math.Pow(Math.Min(snps, AxesSearch.LargestGram), 2);
        double finding = gram + samples * (3 * snps / 8 + 14 * AxesSearch.MostAxes);
        double axes = Math.Min(ProductNorms.TileRows, (double)AxesSearch.MostAxes * study.Genes.Count);
        double trial = 2 * new RobustCosts((int)samples, 0).ScreenBytes(axes);

        // A growing stack leaves as much again to the garbage collector.
        return (long)Math.Max(2 * finding, trial);
    }
}
