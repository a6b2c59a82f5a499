using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;

namespace Spa3G.Worker.ComponentScan;

/// <summary>How far each of one block's candidates goes through the <see cref="VerdictTester"/>'s tests.</summary>
internal sealed class CandidateTests
{
    private readonly TraitModel[] _traits;
    private readonly VerdictTester _tester;

    // For each slot, the first that has the same background.
    private readonly int[] _leaders;
    private readonly Dictionary<GenePair, double> _maxR2 = [];

    /// <param name="traits">By slot.</param>
    public CandidateTests(TraitModel[] traits, VerdictTester tester)
    {
        _traits = traits;
        _tester = tester;
        _leaders = Array.ConvertAll(traits, trait =>
            Array.FindIndex(traits, other => other.BackgroundKey == trait.BackgroundKey)
        );
        tester.BeginBlock();
    }

    /// <summary>By background and then by pair, so that each is made once.</summary>
    public IEnumerable<Candidate> InBestOrder(IEnumerable<Candidate> candidates) =>
        candidates.OrderBy(candidate => _leaders[candidate.Slot]).ThenBy(candidate => candidate.Pair);

    /// <summary>Null if the pair is not kept.</summary>
    public PairRow? Row(Candidate candidate, TraitPlan plan, double alpha)
    {
        TraitModel trait = _traits[candidate.Slot];
        SampleSet set = trait.Cohort.Set;
        plan = plan.For(candidate.Genes);
        var row = new PairRow
        {
            Trait = trait.Index,
            Gene1 = candidate.Gene1,
            Gene2 = candidate.Gene2,
            Snps1 = set.VaryingSnps[candidate.Gene1],
            Snps2 = set.VaryingSnps[candidate.Gene2],
            Samples = set.Samples.Length,
        };
        try
        {
            if (!_tester.Keeps(trait, plan, ref row, out PairFit? fit))
            {
                return null;
            }

            Test(trait, plan, alpha, fit, ref row);
        }
        catch (Exception failure) when (NumericFailure.Is(failure))
        {
            row.Status = plan.FollowsUp(row.LogPModel) ? PairStatus.Failed : PairStatus.ScreenedFailed;
        }

        plan.Omnibus?.Adjust(ref row, alpha);
        return row;
    }

    /// <summary>NaN where the pair has no test, or it breaks down.</summary>
    public double ModelLogP(Candidate candidate)
    {
        TraitModel trait = _traits[candidate.Slot];
        return trait.Cohort.Varies(candidate.Gene1) && trait.Cohort.Varies(candidate.Gene2)
            ? NumericFailure.Or(double.NaN, () => _tester.AxesLogP(trait, candidate.Genes))
            : double.NaN;
    }

    private void Test(TraitModel trait, TraitPlan plan, double alpha, PairFit? fit, ref PairRow row)
    {
        (GeneAxes first, GeneAxes second) = _tester.AxesOf(trait, row.Genes);
        row.SharedSnps = SharedSnps.Count(first.Snps.Variants, second.Snps.Variants);
        row.MaxR2 = MaxR2(trait.Cohort, row.Genes, first, second);
        fit = _tester.Test(trait, ref row, fit);
        bool tested = !double.IsNaN(row.LogPModel);
        if (plan.FollowsUp(row.LogPModel))
        {
            _tester.Judge(trait, fit, plan.Threshold(row.Genes, alpha), plan.Bonferroni(alpha), ref row);
            row.Status = tested ? PairStatus.Ok : PairStatus.Untestable;
        }
        else
        {
            row.Status = tested ? PairStatus.Screened : PairStatus.ScreenedUntestable;
        }
    }

    private double MaxR2(AxesCohort cohort, GenePair genes, GeneAxes first, GeneAxes second)
    {
        if (!_maxR2.TryGetValue(genes, out double r2))
        {
            r2 = SnpProducts.MaxR2(cohort, first.Snps, second.Snps, Scratch.OfThread);
            _maxR2[genes] = r2;
        }

        return r2;
    }
}
