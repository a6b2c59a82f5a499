using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;
using Spa3G.Worker.Blocks;

namespace Spa3G.Worker.ComponentScan;

/// <summary>
/// Scans blocks for a trait's permutations, and keeps the smallest p_robust of each, on the scale of a pair without
/// lead genes. Many threads may use it at once.
/// </summary>
public sealed class PermutationMinima(ComponentTest test, ScanInputs inputs)
{
    public const long CachedBytes = 200 << 20;

    private readonly BoundedCache<(int Trait, int Number), RobustResponse> _drawn = new(CachedBytes, response =>
        response.Bytes
    );

    /// <summary>How many permutations share one packing of a block's columns, in about 100 MB.</summary>
    public static int AtOnce(int samples) => Math.Clamp(4_000_000 / samples, 1, 128);

    /// <summary>Zero for a permutation in which no pair reaches the plan's cut.</summary>
    internal double[] Minima(
        TraitModel trait,
        BlockCandidates pairs,
        IAxesScreen screen,
        VerdictTester tester,
        CancellationToken cancellation
    )
    {
        TraitPlan plan = test.OfPermutations(inputs.Plan.Traits[trait.Index], inputs.Settings.Alpha);
        double logCut = Math.Log(plan.PermutationCut);
        double[] minima = new double[inputs.Settings.Permutations];
        Array.Fill(minima, logCut);
        foreach (int[] group in Enumerable.Range(0, minima.Length).Chunk(AtOnce(trait.Cohort.SampleCount)))
        {
            ScreenTarget[] permuted =
            [
                .. group.Select(number => new ScreenTarget(trait, Draw(trait, number, tester), plan)),
            ];
            List<Candidate> candidates = pairs.Find(screen, permuted, cancellation);
            foreach (Candidate candidate in candidates.OrderBy(candidate => candidate.Pair))
            {
                cancellation.ThrowIfCancellationRequested();
                int number = group[candidate.Slot];
                double logP = LogPBelow(minima[number], candidate.Genes, permuted[candidate.Slot]);
                minima[number] = double.MinNumber(minima[number], logP);
            }
        }

        return Array.ConvertAll(minima, logP => logP < logCut ? logP : 0);

        double LogPBelow(double best, GenePair genes, ScreenTarget target)
        {
            double favour = plan.LogFavour(genes);
            return NumericFailure.Or(double.NaN, () => tester.PermutedLogP(target, genes, best + favour)) - favour;
        }
    }

    // Every block goes through them in order, so caching more than fit would lose each just before it is needed.
    private RobustResponse Draw(TraitModel trait, int number, VerdictTester tester)
    {
        RobustResponse response = trait.Fit.Response;
        long cached = CachedBytes / (response.Bytes * inputs.Plan.LargestBatch);
        return number < cached ? _drawn.Get((trait.Index, number), Make) : Make();

        RobustResponse Make() => response.Permuted(tester.BackgroundOf(trait), inputs.Settings.Seed, number);
    }
}
