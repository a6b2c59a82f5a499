using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;

namespace Spa3G.Worker.KernelScan.Kernels;

/// <summary>
/// The cohorts used last. Traits with the same samples share one, unless kinship gives each its own covariance.
/// </summary>
internal sealed class CohortCache(Study study, ScanPlan plan, Relatedness? relatedness, ILinearAlgebra algebra)
{
    private const int MostCohorts = 16;

    private readonly List<Entry> _latestLast = [];

    public CohortKernels For(int trait)
    {
        int key = relatedness is null ? study.Traits[trait].SampleSet : trait;
        Entry entry;
        lock (_latestLast)
        {
            entry = _latestLast.Find(known => known.Key == key)
                ?? new Entry(key, new Lazy<CohortKernels>(() => Build(trait)));
            _latestLast.Remove(entry);
            while (
                _latestLast.Count >= MostCohorts || _latestLast.Sum(known => known.Bytes) > CohortKernels.MostBytes / 4
            )
            {
                _latestLast.RemoveAt(0);
            }

            _latestLast.Add(entry);
        }

        return entry.Kernels.Value;
    }

    private CohortKernels Build(int trait)
    {
        int sampleSet = study.Traits[trait].SampleSet;
        var cohort = Cohort.Of(study, sampleSet, algebra);
        return new CohortKernels(
            study,
            sampleSet,
            relatedness is null
                ? cohort
                : cohort.WithKinship(relatedness.Matrices[sampleSet], plan.Traits[trait].Heritability!.Value)
        );
    }

    private sealed record Entry(int Key, Lazy<CohortKernels> Kernels)
    {
        public long Bytes => Kernels.IsValueCreated ? Kernels.Value.Bytes : 0;
    }
}
