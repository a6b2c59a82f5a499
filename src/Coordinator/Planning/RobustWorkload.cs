using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Robust;

namespace Spa3G.Coordinator.Planning;

/// <summary>The workload of the robust test, from the axes and backgrounds that have been computed already.</summary>
internal sealed class RobustWorkload : IWorkload
{
    private const int FewestInflationPairs = 1000;
    private const int MostInflationPairs = 20_000;
    private const double InflationShare = 0.03;

    // So many times the nominal share is taken to pass the screen, unless enough pairs pass the trial to tell.
    private const double KeptPerNominal = 2;
    private const int FewestSurvivors = 10;

    private readonly RobustCosts _costs;
    private readonly double _keptShare;

    // Of a kept pair's time, in units of p_model's for the average pair.
    private readonly double _keptModels;
    private readonly double _hitSecondsPerTrait;
    private readonly double _sampledShare;
    private readonly bool _screened;
    private readonly int _permutations;
    private readonly double _permutedShare;

    // Sums over the genes before each index.
    private readonly double[] _axes;
    private readonly double[] _modelSeconds;

    public RobustWorkload(
        Study study,
        AxesFile file,
        TraitPlan[] traits,
        int permutations,
        int mostTraitsInBatch,
        int threads
    )
    {
        int set = study.SampleSets.Index().MaxBy(entry => entry.Item.Samples.Length).Index;
        int genes = study.Genes.Count;
        int samples = study.SampleSets[set].Samples.Length;
        int[] axes = [.. Enumerable.Range(0, genes).Select(gene => Math.Max(1, file.Weights(set, gene).Length))];
        double[] fixedEffects =
        [
            .. Enumerable
                .Range(0, traits.Length)
                .Select(trait =>
                    1.0
                    + study.SampleSets[set].Covariates.Count
                    + file.Trait(trait).BackgroundGenes.Sum(gene => axes[gene])
                ),
        ];
        bool hardCalls = study.Genes.All(gene => !study.Genotypes.HardCalls(gene.Variants[0]).IsEmpty);
        _costs = new RobustCosts(samples, fixedEffects.Average(), hardCalls);
        _screened = traits[0].Cut <= RobustCosts.LargestScreenedP;

        _permutations = permutations;
        _permutedShare = permutations * RobustCosts.PermutationScreenCut(traits[0]);

        var geneCosts = new RobustGeneCosts(study, axes, _costs);
        _axes = new double[genes + 1];
        _modelSeconds = new double[genes + 1];
        for (int gene = 0; gene < genes; gene++)
        {
            _axes[gene + 1] = _axes[gene] + axes[gene];
            _modelSeconds[gene + 1] = _modelSeconds[gene] + geneCosts.Sampled(gene);
        }

        (long tests, List<int> survivors) = _screened
            ? ScreenTrial.Run(study, file, trait => traits[trait].Cut, threads)
            : (0, []);
        bool tells = survivors.Count >= FewestSurvivors;
        double keptSeconds = (tells ? survivors : Enumerable.Range(0, genes)).Average(geneCosts.Kept);
        _keptShare = tells ? (double)survivors.Count / tests : Math.Min(1, KeptPerNominal * traits[0].Cut);
        _keptModels = keptSeconds / Mean(_modelSeconds, 0, genes);
        if (tells && traits[0].FollowUpP > 0)
        {
            List<int> hits = ScreenTrial.Run(study, file, trait => traits[trait].FollowUpP, threads).Survivors;
            int covariates = study.SampleSets[set].Covariates.Count;
            _hitSecondsPerTrait = hits.Sum(gene => geneCosts.Hit(gene, covariates)) / tests * traits[0].Pairs;
        }

        long pairs = Math.Max(1, traits[0].Pairs);
        double screening = pairs * _costs.Screening(axes.Average(), axes.Average());
        double affordable = InflationShare * Math.Max(screening, 10.0 / traits.Length) / Mean(_modelSeconds, 0, genes);
        InflationPairs = (int)Math.Clamp(affordable, FewestInflationPairs, MostInflationPairs);
        _sampledShare = Math.Min(1, (double)InflationPairs / pairs);

        bool anyCases = study.Traits.Any(trait => Trait.HasTwoValues(trait.Values));

        // What leaves a cache waits a while for the garbage collector.
        double backgrounds = (anyCases || permutations > 0 ? 16.0 : 8.0) * samples * fixedEffects.Sum();
        SharedBytes =
            1.5 * Math.Min(geneCosts.ExpandedBytes * study.SampleSets.Count, RobustModels.AxesBytes)
            + Math.Min(backgrounds, 1.5 * RobustModels.BackgroundBytes)
            + 16.0 * samples * fixedEffects.Max();
        int widest = axes.Max();

        double traitBytes = Math.Min(traits.Length, mostTraitsInBatch) * (36.0 * samples + 8.0 * genes);
        ThreadBytes =
            _costs.ScreenBytes(Math.Min(ProductNorms.TileRows, _axes[^1]) + 2 * widest)
            + (_costs with { FixedEffects = fixedEffects.Max() }).PairBytes(widest, widest, anyCases)
            + traitBytes
            + 28.0 * samples * Math.Min(permutations, RobustCosts.PermutationsAtOnce(samples));
    }

    public int InflationPairs { get; }

    public double SharedBytes { get; }

    public double ThreadBytes { get; }

    /// <summary>Seconds on one core where no axes are known, for genes with as many as human ones have.</summary>
    public static double RoughSeconds(Study study, TraitPlan[] traits, int permutations)
    {
        SampleSet largest = study.SampleSets.MaxBy(set => (long)set.Samples.Length)!;
        var costs = new RobustCosts(largest.Samples.Length, 1 + largest.Covariates.Count);
        double axes = study.Genes.Average(gene => (double)Math.Min(RobustCosts.UsualAxes, gene.Variants.Length));
        double finding =
            study.SampleSets.Count * 3 * costs.Expansion(study.Genes.Sum(gene => (double)gene.Variants.Length));
        double pairs = traits.Sum(trait => (double)trait.Pairs);
        double modelled = (KeptPerNominal * 1e-4 * pairs) + (FewestInflationPairs * traits.Length);
        return finding
            + (pairs * (1 + permutations) * costs.Screening(axes, axes))
            + (modelled * costs.Model(axes, axes));
    }

    public double ScreenBytes(int start, int end) =>
        _screened ? Math.Min(ScanInputs.UsualColumnBytes, _costs.ScreenBytes(_axes[end] - _axes[start])) : 0;

    public double GeneSeconds(int start, int end) => 2 * (end - start) * _costs.Packing(Mean(_axes, start, end));

    public double PairSeconds(int rowStart, int rowEnd, int columnStart, int columnEnd, int traits)
    {
        double screening = _screened
            ? _costs.Screening(Mean(_axes, rowStart, rowEnd), Mean(_axes, columnStart, columnEnd))
            : 0;
        double model = (Mean(_modelSeconds, rowStart, rowEnd) + Mean(_modelSeconds, columnStart, columnEnd)) / 2;
        return traits
            * ((1 + _permutations) * screening + (_keptModels * _keptShare + _sampledShare + _permutedShare) * model);
    }

    public double BatchSeconds(int traits) => traits * (_costs.Background() + _hitSecondsPerTrait);

    public double KeptShare(int rowStart, int rowEnd, int columnStart, int columnEnd) => _keptShare;

    public IEnumerable<string> Warnings() => [];

    private static double Mean(double[] sums, int start, int end) => (sums[end] - sums[start]) / (end - start);
}
