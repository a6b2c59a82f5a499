using System.Numerics;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.KernelScan.Kernels;
using Spa3G.Worker.KernelScan.Screens;

namespace Spa3G.Worker.KernelScan;

/// <summary>
/// The scan of one block: screen a strip of rows for many responses, then test each surviving pair once for all of
/// them.
/// </summary>
internal sealed class BlockScan
{
    // Against fewer columns than this, packing a strip costs more than testing its pairs.
    private const int FewestScreenedColumns = 2;

    private readonly KernelTest _test;
    private readonly ScanInputs _inputs;
    private readonly Block _block;
    private readonly CohortKernels _kernels;
    private readonly Workspace _workspace;
    private readonly CancellationToken _cancellation;
    private readonly PairTester _tester;

    private readonly BlockPairs _pairs;
    private readonly int[] _traits;
    private readonly double[][] _permutationMinima;

    public BlockScan(
        KernelTest test,
        ScanInputs inputs,
        Block block,
        CohortKernels kernels,
        Workspace workspace,
        CancellationToken cancellation
    )
    {
        _test = test;
        _inputs = inputs;
        _block = block;
        _kernels = kernels;
        _workspace = workspace;
        _cancellation = cancellation;
        _tester = workspace.Tester(kernels.Cohort);
        _pairs = new BlockPairs(block, inputs.Study, kernels, cancellation);
        _traits = inputs.Plan.Batches[block.Batch].Traits;
        _permutationMinima = new double[_traits.Length][];
    }

    public long ExactTests { get; private set; }

    public BlockResult Run(List<GenePair> inflationSample)
    {
        var traits = new Response[_traits.Length];
        for (int slot = 0; slot < traits.Length; slot++)
        {
            var residual = new TraitResidual(_kernels.Cohort, _inputs.Study.Traits[_traits[slot]].Values);
            traits[slot] = Response.OfTrait(slot, residual, PlanOf(slot));
            _permutationMinima[slot] = new double[_inputs.Settings.Permutations];
        }

        _workspace.Rows.Begin(_block, traits.Length);
        ScanInGroups(traits, traits[0].LogCut);
        AddPairsOfBrokenGenes();
        if (_inputs.Settings.Permutations > 0)
        {
            ScanInGroups(Permutations(traits), Math.Log(PlanOf(0).PermutationCut));
        }

        List<float>[] inflation = new KernelInflation(_test, _inputs.Plan, _kernels, _tester).Sample(
            ListedPairs.Within(_block, inflationSample),
            traits,
            PlanOf(0).Pairs,
            _cancellation
        );
        var samples = new TraitSample[traits.Length];
        for (int slot = 0; slot < samples.Length; slot++)
        {
            samples[slot] = new TraitSample(_traits[slot], [.. inflation[slot]], _permutationMinima[slot]);
        }

        return new BlockResult(_workspace.Rows.Sorted(), samples);
    }

    private TraitPlan PlanOf(int slot) => _inputs.Plan.Traits[_traits[slot]];

    private IEnumerable<Response> Permutations(Response[] traits)
    {
        foreach (Response trait in traits)
        {
            for (int permutation = 0; permutation < _inputs.Settings.Permutations; permutation++)
            {
                yield return trait.Permuted(_kernels.Cohort, _inputs.Settings.Seed, permutation, PlanOf(trait.Slot));
            }
        }
    }

    private void ScanInGroups(IEnumerable<Response> responses, double logCut)
    {
        bool screened =
            _test.Screens(Math.Exp(logCut), _kernels.Cohort.HasKinship)
            && _pairs.Columns.Length >= FewestScreenedColumns
            && _kernels.Cohort.ResidualDimensions > 2;
        IPairScreen? screen = screened ? _workspace.Screen() : null;
        foreach (
            Response[] group in responses.Chunk(
                screen?.MostResponses(_pairs.Columns, _kernels.Cohort) ?? Survivors.MostResponses
            )
        )
        {
            // Where a bound breaks down nothing is proven, so the pairs go on to their exact tests.
            StripScreen? strips = NumericFailure.Or(null, () =>
                screen?.Load(_pairs.Columns, group, _kernels, _cancellation)
            );
            for (int start = 0; start < _pairs.Rows.Length; start = StripEnd(start))
            {
                ScanStrip(strips, group, start, StripEnd(start));
            }
        }
    }

    private int StripEnd(int start)
    {
        int end = start + 1;
        int rank = _pairs.Rows[start].Rank;
        while (end < _pairs.Rows.Length && rank + _pairs.Rows[end].Rank <= ProductNorms.TileRows)
        {
            rank += _pairs.Rows[end].Rank;
            end++;
        }

        return end;
    }

    private void ScanStrip(StripScreen? screen, Response[] responses, int start, int end)
    {
        GeneRun[] rows = _pairs.Rows[start..end];
        GeneRun[] columns = _pairs.Columns;
        Survivors survivors = _workspace.Survivors;
        int firstColumn = _pairs.FirstColumn(start);
        survivors.Reset(rows.Length, columns.Length, responses.Length);
        SecondLook? secondLook = NumericFailure.Or(null, () => screen?.Invoke(rows, firstColumn, survivors));
        if (secondLook is null)
        {
            survivors.AddAll(rows.Length, firstColumn, responses.Length);
        }

        for (int row = 0; row < rows.Length; row++)
        {
            for (int column = firstColumn; column < columns.Length; column++)
            {
                ReadOnlySpan<ulong> words = survivors.Of(row, column);
                if (!Survivors.Any(words) || !_pairs.Contains(rows[row], columns[column]))
                {
                    continue;
                }

                Load(rows[row], columns[column]);
                for (int word = 0; word < words.Length; word++)
                {
                    for (ulong bits = words[word]; bits != 0; bits &= bits - 1)
                    {
                        int response = 64 * word + BitOperations.TrailingZeroCount(bits);
                        if (!Discards(secondLook, row, column, response))
                        {
                            Test(rows[row], columns[column], responses[response]);
                        }
                    }
                }
            }
        }
    }

    private bool Discards(SecondLook? secondLook, int row, int column, int response) =>
        secondLook is not null && NumericFailure.Or(false, () => secondLook(_tester, row, column, response));

    private void Load(GeneRun row, GeneRun column) => _tester.Load(_kernels[row.First], _kernels[column.First]);

    private void Test(GeneRun row, GeneRun column, Response response)
    {
        _cancellation.ThrowIfCancellationRequested();
        ExactTests++;
        double logP;
        try
        {
            logP = _test.LogP(_tester, response.Residual);
        }
        catch (Exception failure) when (NumericFailure.Is(failure))
        {
            Keep(row, column, response, FailedRow(response.Slot));
            return;
        }

        // A test that does not exist counts as p = 1, so only a cut of 1 keeps it.
        double decider = double.IsNaN(logP) ? 0 : logP;
        if (decider > response.LogCut)
        {
            return;
        }

        if (response.Permutation >= 0)
        {
            ref double smallest = ref _permutationMinima[response.Slot][response.Permutation];
            smallest = Math.Min(smallest, decider);
            return;
        }

        bool followUp = PlanOf(response.Slot).FollowsUp(logP);
        Keep(row, column, response, PairRows.Test(_tester, response.Residual, _test.Deciding, logP, followUp));
    }

    private PairRow FailedRow(int slot) =>
        new() { Status = PlanOf(slot).FollowsUp(double.NaN) ? PairStatus.Failed : PairStatus.ScreenedFailed };

    private void Keep(GeneRun row, GeneRun column, Response response, PairRow result)
    {
        if (result.HasFailed)
        {
            // What the tester holds of the pair may be half made.
            Load(row, column);
        }

        if (response.Permutation >= 0)
        {
            return;
        }

        foreach (int gene1 in row.Genes)
        {
            foreach (int gene2 in column.Genes)
            {
                if (_pairs.Contains(gene1, gene2))
                {
                    Add(
                        response.Slot,
                        gene1,
                        gene2,
                        SharedSnps.Count(_kernels[gene1].Variants, _kernels[gene2].Variants),
                        result
                    );
                }
            }
        }
    }

    private void AddPairsOfBrokenGenes()
    {
        if (_pairs.BrokenGenes.Count == 0)
        {
            return;
        }

        IReadOnlyList<Gene> genes = _inputs.Study.Genes;
        IEnumerable<GenePair> broken =
            from gene1 in Enumerable.Range(_block.RowStart, _block.RowEnd - _block.RowStart)
            from gene2 in Enumerable.Range(_block.ColumnStart, _block.ColumnEnd - _block.ColumnStart)
            where _pairs.BrokenGenes.Contains(gene1) || _pairs.BrokenGenes.Contains(gene2)
            where _pairs.Contains(gene1, gene2) && _kernels.Varies(gene1) && _kernels.Varies(gene2)
            select new GenePair(gene1, gene2);
        foreach ((int gene1, int gene2) in broken)
        {
            int shared = SharedSnps.Count(genes[gene1].Variants, genes[gene2].Variants);
            for (int slot = 0; slot < _traits.Length; slot++)
            {
                Add(slot, gene1, gene2, shared, FailedRow(slot));
            }
        }
    }

    private void Add(int slot, int gene1, int gene2, int sharedSnps, PairRow row)
    {
        row.Trait = _traits[slot];
        row.Gene1 = gene1;
        row.Gene2 = gene2;
        row.Snps1 = _kernels.VaryingSnps(gene1);
        row.Snps2 = _kernels.VaryingSnps(gene2);
        row.SharedSnps = sharedSnps;
        row.Samples = _kernels.Cohort.SampleCount;
        _workspace.Rows.Add(slot, row);
    }
}
