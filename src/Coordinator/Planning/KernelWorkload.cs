using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Kernels;
using Spa3G.Worker.Scanning;

namespace Spa3G.Coordinator.Planning;

/// <summary>The workload of a test on the genes' full kernels.</summary>
internal sealed class KernelWorkload : IWorkload
{
    private const int FewestProbes = 32;
    private const int PartnersTried = 8;
    private const int MostSampledProbes = 256;
    private const double ProbeShare = 0.02;
    private const double InflationShare = 0.02;
    private const int FewestInflationPairs = 2000;
    private const int MostInflationPairs = 20_000;
    private const int MostInflationValues = 10_000_000;

    // Pairs that reach the exact test, for each that chance alone would keep.
    private const double SurvivorsPerKept = 4;

    private readonly Study _study;
    private readonly int _responsesPerTrait;
    private readonly double _keepP;
    private readonly double _followUpP;
    private readonly bool _screened;
    private readonly long _pairs;
    private readonly GeneShape[] _partners;

    // Sums over the genes before each index.
    private readonly double[] _ranks;
    private readonly double[] _sharedSeconds;
    private readonly double[] _traitSeconds;
    private readonly double[] _keptShares;
    private readonly double[] _kernelSeconds;

    /// <param name="probedValues">For each trait, the values whose main effects the scan will see.</param>
    public KernelWorkload(
        KernelTest test,
        Study study,
        ScanSettings settings,
        TraitPlan[] traits,
        double[][] probedValues,
        int threads
    )
    {
        SampleSet largest = study.SampleSets.MaxBy(set => (long)set.Samples.Length)!;
        _study = study;
        _pairs = traits[0].Pairs;
        _responsesPerTrait = 1 + settings.Permutations;
        _followUpP = traits[0].FollowUpP;
        _keepP = Math.Max(traits[0].KeepP, _followUpP);
        Costs = new ScanCosts(
            largest.Samples.Length,
            largest.Covariates.Count + 1,
            test,
            settings.Kinship != KinshipSource.None
        );
        _screened = Costs.CanScreen(_keepP);

        int genes = study.Genes.Count;
        GeneShape guess = GeneProbe.LargestShape(
            study,
            (int)Math.Ceiling(study.Genes.Average(gene => (double)gene.Variants.Length)),
            Costs.Samples
        );
        double screeningSeconds = traits[0].Pairs * Costs.Screening(guess.Rank, guess.Rank);
        double probes = ProbeShare * screeningSeconds * traits.Length * _responsesPerTrait / Costs.Kernel(guess);

        // Only probing every gene finds the few strong ones; short of that, a small sample tells as much as a large
        // one.
        int probed = 2 * probes >= genes ? genes : (int)Math.Clamp(probes, FewestProbes, MostSampledProbes);
        var probe = new GeneProbe(study, traits, test.FollowsMainEffects ? probedValues : [], probed, threads);
        Shapes = probe.Shapes;
        Typical = new GeneShape(Median(shape => shape.Rank), Median(shape => shape.Classes));

        _ranks = new double[genes + 1];
        _sharedSeconds = new double[genes + 1];
        _traitSeconds = new double[genes + 1];
        _keptShares = new double[genes + 1];
        _kernelSeconds = new double[genes + 1];
        int[] partnerGenes = Partners.Choose(Array.ConvertAll(Shapes, shape => shape.Rank), PartnersTried);
        _partners = Array.ConvertAll(partnerGenes, gene => Shapes[gene]);
        for (int gene = 0; gene < genes; gene++)
        {
            AddGene(gene, probe.KeptShares[gene], probe.FollowedShares[gene]);
        }

        double affordable =
            InflationShare
            * Math.Max(2.5, screeningSeconds)
            / (Costs.Spectrum(Typical, Typical) + Costs.Tail(Typical, Typical));
        InflationPairs = (int)
            Math.Min(
                Math.Clamp(affordable, FewestInflationPairs, MostInflationPairs),
                Math.Max(1000, MostInflationValues / traits.Length)
            );
    }

    public ScanCosts Costs { get; }

    public GeneShape[] Shapes { get; }

    public GeneShape Typical { get; }

    public int InflationPairs { get; }

    public double SharedBytes
    {
        get
        {
            double samples = Costs.Samples;
            double kernels = Shapes.Sum(shape => 8 * (samples + (shape.Classes + 3 * shape.Rank) * (shape.Rank + 5)));
            double kinship = Costs.Kinship ? 8 * samples * samples * (_study.SampleSets.Count + 3) : 0;

            // Kernels that leave the cache wait a while for the garbage collector.
            return Math.Min(kernels * _study.SampleSets.Count, 1.5 * CohortKernels.MostBytes) + kinship;
        }
    }

    public double ThreadBytes
    {
        get
        {
            GeneShape largest = default;
            GeneShape second = default;
            foreach (GeneShape shape in Shapes)
            {
                (largest, second) =
                    shape.Rank > largest.Rank ? (shape, largest)
                    : shape.Rank > second.Rank ? (largest, shape)
                    : (largest, second);
            }

            double strip = 3 * Costs.ScreenBytes(Math.Max(largest.Rank, Math.Min(ProductNorms.TileRows, _ranks[^1])));
            return strip + Costs.PairBytes(largest, second.Rank > 0 ? second : largest);
        }
    }

    public double ScreenBytes(int start, int end) =>
        _screened ? (end - start) * Costs.ScreenBytes(Mean(_ranks, start, end)) : 0;

    public double GeneSeconds(int start, int end) => _kernelSeconds[end] - _kernelSeconds[start];

    public double PairSeconds(int rowStart, int rowEnd, int columnStart, int columnEnd, int traits)
    {
        double screening = _screened
            ? _responsesPerTrait * Costs.Screening(Mean(_ranks, rowStart, rowEnd), Mean(_ranks, columnStart, columnEnd))
            : 0;
        double perTrait = Mean(_traitSeconds, rowStart, rowEnd) + Mean(_traitSeconds, columnStart, columnEnd);
        double tested = _screened
            ? Math.Min(1, traits * (KeptShare(rowStart, rowEnd, columnStart, columnEnd) + SurvivorsPerKept * _keepP))
            : 1;
        return traits * (screening + perTrait)
            + tested * (Mean(_sharedSeconds, rowStart, rowEnd) + Mean(_sharedSeconds, columnStart, columnEnd)) / 2;
    }

    public double BatchSeconds(int traits)
    {
        double sampled = 0;
        foreach (GeneShape first in _partners)
        {
            foreach (GeneShape second in _partners)
            {
                sampled +=
                    Costs.SampledSpectrum(first, second, InflationPairs, _pairs) + traits * Costs.Tail(first, second);
            }
        }

        // The scan and gather each invert the covariance.
        return Math.Min(InflationPairs, _pairs) * sampled / _partners.Length / _partners.Length
            + 2 * Costs.Covariance();
    }

    public double KeptShare(int rowStart, int rowEnd, int columnStart, int columnEnd) =>
        Math.Min(1, _keepP + Mean(_keptShares, rowStart, rowEnd) + Mean(_keptShares, columnStart, columnEnd));

    public IEnumerable<string> Warnings()
    {
        int[] slow =
        [
            .. Enumerable
                .Range(0, Shapes.Length)
                .Where(gene => Costs.Width(Shapes[gene], Typical) > ScanCosts.LargestQuickPair),
        ];
        if (slow.Length > 0)
        {
            const int named = 20;
            string names = string.Join(
                ", ",
                slow.Take(named)
                    .Select(gene => $"{_study.Genes[gene].Name} ({_study.Genes[gene].Variants.Length:N0} SNPs)")
            );
            double seconds = slow.Max(gene => Costs.Spectrum(Shapes[gene], Typical));
            yield return $"Past the limit of {ScanCosts.LargestQuickPair:N0} features a pair: "
                + $"{names}{(slow.Length > named ? $" and {slow.Length - named:N0} more" : "")}. "
                + "They are tested in full, but each of their pairs that passes the screen "
                + $"takes up to {Math.Ceiling(seconds):N0} s, and much longer in stage two. "
                + "Prune their SNPs and use --extract, or leave them out with --max-gene-snps.";
        }
    }

    private static double Mean(double[] sums, int start, int end) => (sums[end] - sums[start]) / (end - start);

    private double Median(Func<GeneShape, double> measure)
    {
        double[] values = Array.ConvertAll(Shapes, shape => measure(shape));
        Array.Sort(values);
        return values[(values.Length - 1) / 2];
    }

    // A pair's cost is split between its genes. Costs grow steeply with the rank, so partners of all sizes are tried.
    private void AddGene(int gene, double keptShare, double followedShare)
    {
        GeneShape shape = Shapes[gene];
        double tested = _screened ? Math.Min(0.5, SurvivorsPerKept * _keepP / 2) + keptShare : _responsesPerTrait / 2.0;
        double followed = Math.Min(1, _followUpP / 2 + (_followUpP < 1 ? followedShare : 0));
        _ranks[gene + 1] = _ranks[gene] + shape.Rank;
        double shared = 0;
        double ofTrait = 0;
        foreach (GeneShape partner in _partners)
        {
            shared += Costs.Spectrum(shape, partner);
            ofTrait += 2 * tested * Costs.Tail(shape, partner) + followed * Costs.FollowUp(shape, partner);
        }

        _sharedSeconds[gene + 1] = _sharedSeconds[gene] + shared / _partners.Length;
        _traitSeconds[gene + 1] = _traitSeconds[gene] + ofTrait / _partners.Length;
        _keptShares[gene + 1] = _keptShares[gene] + keptShare;
        _kernelSeconds[gene + 1] = _kernelSeconds[gene] + Costs.Kernel(shape);
    }
}
