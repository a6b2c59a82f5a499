using System.Collections.Concurrent;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;

namespace Spa3G.Worker.Robust;

/// <summary>Computes the blocks of a robust scan, and keeps what they can share.</summary>
internal sealed class RobustScanner(ScanInputs inputs) : IBlockScanner
{
    private readonly RobustModels _models = new(inputs.Study, inputs.Axes!);
    private readonly List<GenePair> _inflationSample = InflationSample.Draw(
        inputs.Study,
        inputs.Plan.InflationPairs,
        inputs.Settings.Seed
    );
    private readonly ConcurrentStack<Tools> _idleTools = new();
    private long _exactTests;

    public long ExactTests => Interlocked.Read(ref _exactTests);

    public BlockResult Scan(Block block, CancellationToken cancellation)
    {
        Tools tools = _idleTools.TryPop(out Tools? idle)
            ? idle
            : new Tools(
                new RobustScreen(_models.File, inputs.ScreenWidth, inputs.MostColumnBytes),
                new PairTools(new RobustPair(inputs.Algebra), new PassingAxes(_models), new PassingAxes(_models)),
                new RowCollector()
            );
        int[] traits = inputs.Plan.Batches[block.Batch].Traits;
        RobustTrait[] fits = Array.ConvertAll(traits, _models.File.Trait);
        var pairs = new BlockCandidates(inputs, block);
        double cut = inputs.Plan.Traits[traits[0]].Cut;
        List<Candidate> candidates = pairs.Find(tools.Screen, [.. fits.Select(fit => fit.Response)], cut, cancellation);
        Interlocked.Add(ref _exactTests, candidates.Count);

        var tests = new RobustTests(inputs, _models, traits, fits, tools.Pair);
        tools.Rows.Begin(block, traits.Length);
        foreach (Candidate candidate in tests.InBestOrder(candidates))
        {
            cancellation.ThrowIfCancellationRequested();
            if (tests.Row(candidate) is { } row)
            {
                tools.Rows.Add(candidate.Slot, row);
            }
        }

        List<float>[] inflation = SampleInflation(block, tests, traits.Length, cancellation);
        var permutations = new RobustPermutations(inputs, pairs, tools.Screen, tests);
        var samples = new TraitSample[traits.Length];
        for (int slot = 0; slot < samples.Length; slot++)
        {
            double[] minima =
                inputs.Settings.Permutations == 0
                    ? []
                    : permutations.Minima(
                        traits[slot],
                        slot,
                        fits[slot].Response,
                        _models.Background(traits[slot]),
                        cancellation
                    );
            samples[slot] = new TraitSample(traits[slot], [.. inflation[slot]], minima);
        }

        var result = new BlockResult(tools.Rows.Sorted(), samples);

        // A scan that was cut short may have left its tools half changed, so only a finished one hands them on.
        _idleTools.Push(tools);
        return result;
    }

    private List<float>[] SampleInflation(Block block, RobustTests tests, int slots, CancellationToken cancellation)
    {
        IEnumerable<Candidate> sample =
            from pair in ListedPairs.Within(block, _inflationSample)
            from slot in Enumerable.Range(0, slots)
            select new Candidate(pair.Gene1, pair.Gene2, slot);
        List<float>[] logPs = [.. Enumerable.Range(0, slots).Select(_ => new List<float>())];
        foreach (Candidate candidate in tests.InBestOrder([.. sample]))
        {
            cancellation.ThrowIfCancellationRequested();
            double logP = tests.ModelLogP(candidate);
            if (!double.IsNaN(logP))
            {
                logPs[candidate.Slot].Add((float)logP);
            }
        }

        return logPs;
    }

    private sealed record Tools(RobustScreen Screen, PairTools Pair, RowCollector Rows);
}
