using System.Collections;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Tallies;

/// <summary>Adds up one trait's rows and samples as its shards go by, in any order.</summary>
internal sealed class TraitTally
{
    // The median of fewer p-values says nothing, least of all where the pairs were picked.
    public const int FewestForInflation = 10;
    private const int FewestListedForInflation = 100;

    private readonly FinishedRun _run;
    private readonly PColumn _deciding;
    private readonly double _genomeWideLogP;
    private readonly int _genes;
    private readonly List<float[]> _inflationParts = [];
    private readonly double[] _permutationMinLogP;
    private readonly PairRow[] _best = new PairRow[TraitSummary.LeadingPairs];
    private readonly double _permutationLogCut;
    private readonly List<double> _nearPermutationThreshold = [];
    private int _bestCount;

    public TraitTally(FinishedRun run, int trait, TraitFigures figures)
    {
        _run = run;
        Summary = new TraitSummary(run, trait);
        Figures = figures;
        _deciding = run.Test.Deciding;
        _genomeWideLogP = Math.Log(Summary.GenomeWideP);
        _permutationLogCut = Math.Log(Summary.Plan.PermutationCut);
        _genes = run.Study.Genes.Count;
        _permutationMinLogP = new double[run.Settings.Permutations];
    }

    public TraitSummary Summary { get; }

    public TraitFigures Figures { get; }

    /// <summary>Null if the trait has no hit.</summary>
    public BitArray? GenesInHits { get; private set; }

    public void Add(in PairRow row)
    {
        double logP = _deciding.Read(row);
        Summary.Kept++;
        Summary.Untestable += row.IsUntestable ? 1 : 0;
        Summary.Significant += logP <= _genomeWideLogP + Summary.Plan.LogFavour(row.Genes) ? 1 : 0;
        Figures.Add(row, logP, Summary.Plan);
        if (_permutationMinLogP.Length > 0 && Summary.PermutedLogP(row) <= _permutationLogCut)
        {
            _nearPermutationThreshold.Add(Summary.PermutedLogP(row));
        }

        if (row.HasFailed)
        {
            Summary.AddFailed(new GenePair(row.Gene1, row.Gene2));
        }

        if (!double.IsNaN(logP) && (_bestCount < _best.Length || Precedes(row, _best[^1])))
        {
            InsertBest(row);
        }

        if (row.FollowedUp)
        {
            Summary.FollowedUp++;
            Summary.Unrepeatable += row.Verdict == Verdict.Fragile && double.IsNaN(row.LogPModel) ? 1 : 0;
            Summary.NotConverged += row.Status == PairStatus.NotConverged ? 1 : 0;
            double interaction = Summary.Test.Leading.Read(row);
            Summary.BestLogPInteraction = double.MinNumber(Summary.BestLogPInteraction, interaction);
            if (row.Verdict == Verdict.Supported)
            {
                Summary.HitsPassingTests++;
                Summary.BestLogPSupported = Math.Min(Summary.BestLogPSupported, interaction);
            }

            GenesInHits ??= new BitArray(_genes);
            GenesInHits[row.Gene1] = true;
            GenesInHits[row.Gene2] = true;
        }
    }

    public void Add(TraitSample sample)
    {
        _inflationParts.Add(sample.InflationLogP);
        sample.Lower(_permutationMinLogP);
    }

    public void Finish()
    {
        float[] sample = JoinedSample();
        int fewest = _run.Study.Pairs is null ? FewestForInflation : FewestListedForInflation;
        Summary.Lambda = sample.Length >= fewest ? ChiSquare.Inflation(sample) : double.NaN;
        if (_run.Axes is { } axes && Summary.Plan.Cut < 1)
        {
            CountUntestableAmongUnkept(axes);
        }

        Summary.BestKept = new PairRow[_bestCount];
        Array.Copy(_best, Summary.BestKept, _bestCount);
        Summary.BestLogPDeciding = _bestCount == 0 ? 0 : _deciding.Read(_best[0]);
        Summary.Permutations =
            _permutationMinLogP.Length == 0
                ? null
                : new PermutationNull(_permutationMinLogP, Summary.Plan.PermutationCut);
        double logThreshold = Math.Log(Summary.PermutationThreshold);
        Summary.PastPermutationThreshold = _nearPermutationThreshold.Count(logP => logP < logThreshold);
        Figures.Quantiles.SetSample(sample);
    }

    // Only a cut of 1 keeps a pair whose gene has no axes.
    private void CountUntestableAmongUnkept(AxesFile axes)
    {
        int index = _run.Study.Traits[Summary.Index].SampleSet;
        SampleSet set = _run.Study.SampleSets[index];
        int[] withAxes = [.. set.VaryingSnps.Select((snps, gene) => axes.IsEmpty(index, gene) ? 0 : snps)];
        long withoutAxes = Summary.Plan.Pairs - _run.Study.PairCount(set with { VaryingSnps = withAxes });
        bool isSpent = axes.Trait(Summary.Index).Response.IsSpent;
        Summary.Untestable = isSpent ? Summary.Plan.Pairs : Summary.Untestable + withoutAxes;
    }

    private float[] JoinedSample()
    {
        int count = 0;
        foreach (float[] part in _inflationParts)
        {
            count += part.Length;
        }

        var sample = new float[count];
        count = 0;
        foreach (float[] part in _inflationParts)
        {
            foreach (float logP in part)
            {
                if (!float.IsNaN(logP))
                {
                    sample[count++] = logP;
                }
            }
        }

        return sample[..count];
    }

    private void InsertBest(in PairRow row)
    {
        _bestCount = Math.Min(_bestCount + 1, _best.Length);
        int place = _bestCount - 1;
        for (; place > 0 && Precedes(row, _best[place - 1]); place--)
        {
            _best[place] = _best[place - 1];
        }

        _best[place] = row;
    }

    private bool Precedes(in PairRow a, in PairRow b)
    {
        double first = _deciding.Read(a);
        double second = _deciding.Read(b);
        return first != second ? first < second
            : a.Gene1 != b.Gene1 ? a.Gene1 < b.Gene1
            : a.Gene2 < b.Gene2;
    }
}
