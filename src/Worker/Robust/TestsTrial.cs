using System.Diagnostics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;

namespace Spa3G.Worker.Robust;

/// <summary>Times a scan's own tests in double precision on a few of its pairs and traits, for planning.</summary>
public sealed class TestsTrial
{
    private const int MostTraits = 8;
    private const int FewestPairs = 4;
    private const int MostPairs = 24;
    private const int WarmingPairs = 2;

    private readonly TraitModel[] _traits;
    private readonly Referee _referee;
    private readonly GenePair[] _pairs;
    private readonly Func<int, int> _axesOf;
    private readonly RobustCosts[] _costs;

    /// <param name="batch">Traits that are scanned together.</param>
    /// <param name="costs">Of the study's average trait.</param>
    /// <param name="operations">About how many one pass over the pairs may take.</param>
    public TestsTrial(
        AxesTest test,
        Study study,
        AxesFile file,
        ILinearAlgebra algebra,
        int[] batch,
        RobustCosts costs,
        double operations
    )
    {
        double ofPair = costs.Model(RobustCosts.UsualAxes, RobustCosts.UsualAxes);
        double affordable = operations / (costs.Background() + FewestPairs * ofPair);
        int[] tried = EvenSample.Of(batch, (int)Math.Clamp(affordable, 1, Math.Min(MostTraits, batch.Length)));
        var models = RobustModels.Stored(study, file, tried.Length);
        _traits = Array.ConvertAll(tried, models.Trait);
        _referee = test.NewReferee(models, algebra);

        int set = study.Traits[batch[0]].SampleSet;
        _axesOf = gene => file.Weights(set, gene).Length;
        _costs = Array.ConvertAll(_traits, trait => costs with { FixedEffects = _referee.BackgroundOf(trait).Rank });
        int pairs = (int)Math.Clamp(operations / (tried.Length * ofPair), FewestPairs, MostPairs);
        _pairs = [.. InflationSample.Draw(study, pairs, seed: 1).Where(HasAxes)];
    }

    /// <summary>The nominal prices, but for those of the tests.</summary>
    /// <param name="screened">Whether each trait keeps other pairs, so that no two share a row's work.</param>
    /// <param name="cached">Whether the scan will find most genes' axes in its cache.</param>
    public RobustPrices Run(bool screened, bool cached)
    {
        if (_pairs.Length == 0)
        {
            return RobustPrices.Nominal;
        }

        foreach (GenePair pair in cached ? _pairs : [])
        {
            _ = (_traits[0].Axes[pair.Gene1], _traits[0].Axes[pair.Gene2]);
        }

        Candidate[] shared =
        [
            .. from pair in _pairs
            from slot in Enumerable.Range(0, _traits.Length)
            select new Candidate(pair.Gene1, pair.Gene2, slot),
        ];
        Candidate[] kept = screened
            ? [.. _pairs.Select((pair, place) => new Candidate(pair.Gene1, pair.Gene2, place % _traits.Length))]
            : shared;
        var keepsAll = new TraitPlan(Pairs: 1, KeepP: 1, FollowUpP: 0, PermutationCut: 0, Heritability: null);
        TraitPlan followsAll = keepsAll with { FollowUpP = 1 };
        double model = Price(shared, (tests, candidate) => tests.ModelLogP(candidate));
        double row = Price(kept, (tests, candidate) => tests.Row(candidate, keepsAll, alpha: 0));
        double hit = Price(kept, (tests, candidate) => tests.Row(candidate, followsAll, alpha: 0));
        return RobustPrices.Nominal with { Model = model, Row = row, Hit = Math.Max(0, hit - row) };
    }

    private bool HasAxes(GenePair pair) => _axesOf(pair.Gene1) > 0 && _axesOf(pair.Gene2) > 0;

    private double Price(Candidate[] candidates, Action<RobustTests, Candidate> test)
    {
        // The first calls also compile the code.
        Pass(candidates.Take(WarmingPairs), test);
        long started = Stopwatch.GetTimestamp();
        Pass(candidates, test);
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return seconds / candidates.Sum(one => _costs[one.Slot].Model(_axesOf(one.Gene1), _axesOf(one.Gene2)));
    }

    private void Pass(IEnumerable<Candidate> candidates, Action<RobustTests, Candidate> test)
    {
        var tests = new RobustTests(_traits, _referee);
        foreach (Candidate candidate in tests.InBestOrder(candidates))
        {
            test(tests, candidate);
        }
    }
}
