using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Preparation;

/// <summary>What grows with the traits and the samples, counted before it is allocated.</summary>
internal static class PlanningMemory
{
    public const string FewerTraits = "scan fewer traits at once";

    /// <summary>The traits, covariates and sample names, which every process holds.</summary>
    public static MemoryUse OfStudy(Study study)
    {
        double traits = study.Traits.Sum(trait => 8.0 * trait.Values.Length);
        double sets = study.SampleSets.Sum(set => (4.0 + 8 * set.Covariates.Count) * set.Samples.Length);
        double others =
            60.0 * study.SampleIds.Count + 8.0 * (study.Kinship?.Length ?? 0) + (study.SparseKinship?.Bytes ?? 0);
        double saving = ButOne(traits, study.Traits.Count) + ButOne(sets, study.SampleSets.Count);
        return new MemoryUse("the traits and covariates", traits + sets + others, FewerTraits, saving);
    }

    /// <param name="sets">The sample sets whose matrices are held at once.</param>
    /// <param name="copies">Of one set's matrix, that a fit works on.</param>
    public static MemoryUse OfKinship(Study study, int sets, int copies)
    {
        double matrix = study.SampleSets.Max(set => 8.0 * set.Samples.Length * set.Samples.Length);
        string what = sets > 1 ? $"the kinship matrices of {sets:N0} patterns of missing values" : "the kinship matrix";
        return new MemoryUse(what, matrix * (sets + copies), FewerTraits, matrix * (sets - 1));
    }

    /// <summary>What is saved where one of so many equal things is left.</summary>
    public static double ButOne(double bytes, int count) => bytes * (count - 1) / count;

    /// <summary>Refuses a kernel scan whose kinship matrices do not fit, before they are made.</summary>
    public static void RequireForKernels(Study study, KinshipSource kinship, PlanningSite site) =>
        Require(
            [
                OfStudy(study),
                .. kinship == KinshipSource.None ? [] : new[] { OfKinship(study, study.SampleSets.Count, copies: 1) },
            ],
            site
        );

    /// <summary>What the search for axes leaves for the kinship models.</summary>
    public static long SpareForKinship(Study study, long memoryBytes) =>
        memoryBytes - (long)(OfStudy(study).Bytes + OfMainEffects(study).Bytes);

    /// <summary>For a task of a shared plan, which fits no kinship model.</summary>
    public static int ThreadsForShare(Study study, PlanningSite site) =>
        ThreadsForAxes(study, new AxesContent(KinshipSource.None, Rounded: []), site);

    /// <summary>Fewer threads than the site has if that makes the search for axes fit. Refuses where none do.</summary>
    public static int ThreadsForAxes(Study study, AxesContent content, PlanningSite site)
    {
        MemoryUse[] kinship = content.Kinship == KinshipSource.None ? [] : [KinshipModels.Memory(study, content.Route)];
        long spare = Require([OfStudy(study), .. kinship, OfMainEffects(study)], site);
        return (int)Math.Clamp(spare / BytesPerThread(study), 1, site.Threads);
    }

    private static MemoryUse OfMainEffects(Study study)
    {
        double shares = study
            .Traits.GroupBy(trait => trait.SampleSet)
            .Max(set => set.Sum(trait => 8.0 * (trait.Values.Length + study.Genes.Count)));
        return new MemoryUse("the traits' main effects", shares, FewerTraits, ButOne(shares, study.Traits.Count));
    }

    // Returns the bytes that are left.
    private static long Require(MemoryUse[] uses, PlanningSite site)
    {
        long bytes = (long)uses.Sum(use => use.Bytes);
        return bytes <= site.MemoryBytes
            ? site.MemoryBytes - bytes
            : throw new IncompleteRunException(
                $"Planning needs {Units.Bytes(bytes)} of memory, but {Units.Bytes(site.MemoryBytes)} is allotted."
                    + $"{MemoryAdvice.Of(uses, site.MemoryBytes)} Allot more; the scan itself will need more than this."
            );
    }

    // What each thread holds while it finds the widest gene's axes.
    private static long BytesPerThread(Study study)
    {
        double samples = study.SampleIds.Count;
        double snps = study.Genes.Select(gene => gene.Variants.Length).DefaultIfEmpty().Max();
        double order = Math.Min(snps, AxesSearch.LargestGram);
        double finding = 8 * order * order + 4096 * order + samples * 14 * AxesSearch.MostAxes;

        // A growing stack leaves as much again to the garbage collector.
        return (long)(2 * finding + DecodedGenotypes.BytesPerThread(study));
    }
}
