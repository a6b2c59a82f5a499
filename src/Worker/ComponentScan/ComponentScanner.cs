using System.Collections.Concurrent;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;

namespace Spa3G.Worker.ComponentScan;

/// <summary>Computes the blocks of a scan on axes, and keeps what they can share.</summary>
internal sealed class ComponentScanner(ComponentTest test, ScanInputs inputs) : IBlockScanner
{
    private readonly TraitModels _models = TraitModels.Stored(inputs.Study, inputs.Axes!, inputs.Plan.LargestBatch);
    private readonly PermutationMinima _permutations = new(test, inputs);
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
                test.NewScreen(inputs.Axes!, inputs.ScreenWidth, inputs.MostColumnBytes),
                test.NewTester(_models, inputs.Algebra),
                new RowCollector()
            );
        TraitModel[] traits = Array.ConvertAll(inputs.Plan.Batches[block.Batch].Traits, _models.Trait);
        var pairs = new BlockCandidates(test, inputs, block);
        ScreenTarget[] targets =
        [
            .. traits.Select(trait => new ScreenTarget(trait, trait.Fit.Response, inputs.Plan.Traits[trait.Index])),
        ];
        List<Candidate> candidates = pairs.Find(tools.Screen, targets, cancellation);
        Interlocked.Add(ref _exactTests, candidates.Count);

        var tests = new CandidateTests(traits, tools.VerdictTester);
        tools.Rows.Begin(block, traits.Length);
        foreach (Candidate candidate in tests.InBestOrder(candidates))
        {
            cancellation.ThrowIfCancellationRequested();
            if (tests.Row(candidate, targets[candidate.Slot].Plan, inputs.Settings.Alpha) is { } row)
            {
                tools.Rows.Add(candidate.Slot, row);
            }
        }

        List<float>[] inflation = SampleInflation(block, tests, traits.Length, cancellation);
        var samples = new TraitSample[traits.Length];
        foreach ((int slot, TraitModel trait) in traits.Index())
        {
            double[] minima = _permutations.Minima(trait, pairs, tools.Screen, tools.VerdictTester, cancellation);
            samples[slot] = new TraitSample(trait.Index, [.. inflation[slot]], minima);
        }

        var result = new BlockResult(tools.Rows.Sorted(), samples);

        // A scan that was cut short may have left its tools half changed, so only a finished one hands them on.
        _idleTools.Push(tools);
        return result;
    }

    private List<float>[] SampleInflation(Block block, CandidateTests tests, int slots, CancellationToken cancellation)
    {
        IEnumerable<Candidate> sample =
            from pair in ListedPairs.Within(block, _inflationSample)
            from slot in Enumerable.Range(0, slots)
            select new Candidate(pair.Gene1, pair.Gene2, slot);
        List<float>[] logPs = [.. Enumerable.Range(0, slots).Select(_ => new List<float>())];
        foreach (Candidate candidate in tests.InBestOrder(sample))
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

    private sealed record Tools(IAxesScreen Screen, VerdictTester VerdictTester, RowCollector Rows);
}
