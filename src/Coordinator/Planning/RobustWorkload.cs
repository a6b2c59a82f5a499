using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Robust;

namespace Spa3G.Coordinator.Planning;

/// <summary>The workload of the robust test, from the axes and backgrounds that have been computed already.</summary>
internal sealed class RobustWorkload : IWorkload
{
    public const int FewestInflationPairs = 1000;

    private const int MostInflationPairs = 20_000;
    private const double InflationShare = 0.03;

    private readonly Study _study;
    private readonly AxesFile _file;

    public RobustWorkload(
        Study study,
        AxesFile file,
        TraitPlan[] traits,
        int permutations,
        int mostTraitsInBatch,
        int threads
    )
    {
        _study = study;
        _file = file;
        Thresholds = traits[0];
        Permutations = permutations;
        LargestSet = study.SampleSets.Index().MaxBy(entry => entry.Item.Samples.Length).Index;
        SampleSet set = study.SampleSets[LargestSet];
        int genes = study.Genes.Count;
        int samples = set.Samples.Length;
        AxisCounts = [.. Enumerable.Range(0, genes).Select(gene => Math.Max(1, file.Weights(LargestSet, gene).Length))];
        Axes = new(genes, gene => AxisCounts[gene]);
        double[] fixedEffects = [.. Enumerable.Range(0, traits.Length).Select(FixedEffects)];
        bool hardCalls = study.Genes.All(gene => !study.Genotypes.HardCalls(gene.Variants[0]).IsEmpty);
        double caseShare = study.Traits.Average(trait => trait.IsDisease ? 1.0 : 0);
        Costs = new RobustCosts(samples, fixedEffects.Average(), hardCalls) { CaseShare = caseShare };
        RepeatedBackgrounds = (1 - caseShare) * RepeatedShare(study, file, mostTraitsInBatch);
        Trial = Screened ? ScreenTrial.Run(study, file, traits, threads) : ScreenTrial.None(Thresholds);

        var geneCosts = new RobustGeneCosts(study, AxisCounts, Costs);
        double screening = Math.Max(1, Thresholds.Pairs) * Costs.Screening(Axes.Total / genes, Axes.Total / genes);
        double pairSeconds = Enumerable.Range(0, genes).Average(geneCosts.Sampled);
        double affordable = InflationShare * Math.Max(screening, 10.0 / traits.Length) / pairSeconds;
        InflationPairs = (int)Math.Clamp(affordable, FewestInflationPairs, MostInflationPairs);

        // What leaves a cache waits a while for the garbage collector.
        double backgrounds = (caseShare > 0 || permutations > 0 ? 16.0 : 8.0) * samples * fixedEffects.Sum();
        SharedBytes =
            1.5 * Math.Min(geneCosts.ExpandedBytes * study.SampleSets.Count, RobustModels.AxesBytes)
            + Math.Min(backgrounds, 1.5 * RobustModels.BackgroundBytes)
            + 16.0 * samples * fixedEffects.Max();

        int widest = AxisCounts.Max();
        double traitBytes = Math.Min(traits.Length, mostTraitsInBatch) * (36.0 * samples + 8.0 * genes);
        ThreadBytes =
            Costs.ScreenBytes(Math.Min(ProductNorms.TileRows, Axes.Total) + 2 * widest)
            + (Costs with { FixedEffects = fixedEffects.Max() }).PairBytes(widest, widest, caseShare > 0)
            + traitBytes
            + 28.0 * samples * Math.Min(permutations, 128);

        double FixedEffects(int trait) =>
            1.0 + set.Covariates.Count + file.Trait(trait).BackgroundGenes.Sum(gene => AxisCounts[gene]);
    }

    /// <summary>At the nominal rates.</summary>
    public RobustCosts Costs { get; }

    /// <summary>The first trait's, which stand for all.</summary>
    public TraitPlan Thresholds { get; }

    public int Permutations { get; }

    /// <summary>The sample set that stands for all.</summary>
    public int LargestSet { get; }

    public int[] AxisCounts { get; }

    public GeneSums Axes { get; }

    public TrialResult Trial { get; }

    /// <summary>The share of the traits that can use an earlier one's work on a pair.</summary>
    public double RepeatedBackgrounds { get; }

    public bool Screened => Thresholds.Cut <= RobustCosts.LargestScreenedP;

    public int InflationPairs { get; }

    public double SharedBytes { get; }

    public double ThreadBytes { get; }

    public double ScreenBytes(GeneRange genes) =>
        Screened ? Math.Min(ScanInputs.UsualColumnBytes, Costs.ScreenBytes(Axes.Sum(genes))) : 0;

    public double KeptShare(GeneRange rows, GeneRange columns) => Trial.Kept.Share;

    public IWorkTimes TimesAt(Rates rates) => new RobustTimes(_study, this, rates);

    public IEnumerable<string> Warnings() => AxesWarnings.Of(_study, _file);

    private static double RepeatedShare(Study study, AxesFile file, int mostTraitsInBatch)
    {
        int distinct = Enumerable
            .Range(0, study.Traits.Count)
            .GroupBy(trait => study.Traits[trait].SampleSet)
            .SelectMany(ofSet => ofSet.Chunk(mostTraitsInBatch))
            .Sum(batch => batch.DistinctBy(trait => string.Join(' ', file.Trait(trait).BackgroundGenes)).Count());
        return 1 - (double)distinct / study.Traits.Count;
    }
}
