using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Worker.Robust;

/// <summary>
/// What a robust scan's threads share: the axes file, and bounded caches of what is expanded from it.
/// </summary>
public sealed class RobustModels
{
    public const long AxesBytes = 600 << 20;
    public const long BackgroundBytes = 300 << 20;

    private const long CohortBytes = 100 << 20;

    private readonly Study _study;
    private readonly BoundedCache<int, AxesCohort> _cohorts;
    private readonly BoundedCache<long, GeneAxes> _axes;
    private readonly BoundedCache<int, Background> _backgrounds;

    internal RobustModels(Study study, AxesFile file)
    {
        _study = study;
        File = file;
        _cohorts = new(
            CohortBytes,
            set => new AxesCohort(study, set),
            cohort => 16L * cohort.Cohort.Basis.Storage.Length
        );
        _axes = new(AxesBytes, Expand, axes => axes.Bytes);
        _backgrounds = new(BackgroundBytes, Build, background => background.Bytes);
    }

    internal AxesFile File { get; }

    internal AxesCohort Cohort(int sampleSet) => _cohorts[sampleSet];

    internal GeneAxes Axes(int sampleSet, int gene) => _axes[KeyOf(sampleSet, gene)];

    internal bool Holds(int sampleSet, int gene) => _axes.Holds(KeyOf(sampleSet, gene));

    internal Background Background(int trait) => _backgrounds[trait];

    private long KeyOf(int sampleSet, int gene) => (long)sampleSet * _study.Genes.Count + gene;

    private GeneAxes Expand(long key)
    {
        (long set, long gene) = Math.DivRem(key, _study.Genes.Count);
        return File.Recipe((int)set, (int)gene).Expand(Cohort((int)set), Scratch.OfThread);
    }

    private Background Build(int trait)
    {
        int set = _study.Traits[trait].SampleSet;
        return new Background(Cohort(set), [.. File.Trait(trait).BackgroundGenes.Select(gene => Axes(set, gene))]);
    }
}
