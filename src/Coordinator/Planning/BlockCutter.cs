using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Planning;

/// <summary>
/// Cuts the genes into stripes of about equal cost, and so the triangle of pairs into blocks, for each batch of traits.
/// </summary>
internal sealed class BlockCutter
{
    // Long blocks pay for their genes' kernels many times over; short ones balance the load and lose little when
    // killed.
    private const double LongestBlockSeconds = 8;
    private const double ShortestBlockSeconds = 0.15;
    private const int WantedBlocks = 16;

    // Each block is a file, and a cluster's file system bears only so many; beyond this, blocks grow longer.
    private const int MostWantedBlocks = 4000;
    private const double MostRowsInBlock = 150_000;
    private const double MostScreenBytes = 400 << 20;
    private const int MostGenesOnSide = 2048;
    private const int MostBlocks = 2_000_000;

    private readonly Study _study;
    private readonly Workload _workload;
    private readonly IScanMemory _memory;

    private BlockCutter(Study study, Workload workload, IScanMemory memory)
    {
        _study = study;
        _workload = workload;
        _memory = memory;
    }

    private GeneRange AllGenes => new(0, _study.Genes.Count);

    /// <param name="blockGenes">The genes on a block's side; null to choose them by the work.</param>
    public static Block[] Cut(Study study, Workload workload, IScanMemory memory, TraitBatch[] batches, int? blockGenes)
    {
        var cutter = new BlockCutter(study, workload, memory);
        int[] edges = blockGenes is { } side
            ? EvenEdges(study.Genes.Count, side)
            : cutter.BalancedEdges(cutter.Stripes(batches));
        GeneRange[] stripes = [.. edges.Zip(edges[1..], (start, end) => new GeneRange(start, end))];
        if (stripes.Length * (stripes.Length + 1.0) / 2 * batches.Length > MostBlocks && blockGenes is not null)
        {
            throw new InputException(
                $"--block-genes {blockGenes} would cut this study into more than "
                    + $"{MostBlocks:N0} blocks, each a file. Give a larger number, or none."
            );
        }

        var pairCounts = new long[study.SampleSets.Count][];
        List<Block> blocks = [];
        foreach ((int batch, int[] traits) in batches.Select(batch => batch.Traits).Index())
        {
            int set = study.Traits[traits[0]].SampleSet;
            pairCounts[set] ??= cutter.CountPairs(study.SampleSets[set], edges);
            blocks.AddRange(cutter.BlocksOf(batch, traits.Length, stripes, pairCounts[set]));
        }

        return [.. blocks.Select((block, index) => block with { Index = index })];
    }

    private static int[] EvenEdges(int genes, int side)
    {
        int[] edges = new int[(genes - 1) / side + 2];
        for (int stripe = 0; stripe < edges.Length; stripe++)
        {
            edges[stripe] = (int)Math.Min(genes, (long)stripe * side);
        }

        return edges;
    }

    // s stripes give about s^2 / 2 blocks' worth of work.
    private int Stripes(TraitBatch[] batches)
    {
        int genes = _study.Genes.Count;
        int traits = batches.Max(batch => batch.Traits.Length);
        double pairs = _study.Pairs?.Count ?? genes * (genes - 1.0) / 2;
        double seconds = pairs * traits * _workload.PairSeconds(AllGenes, AllGenes);
        double rows = pairs * traits * _workload.KeptShare(AllGenes, AllGenes);
        double blockSeconds = Math.Clamp(
            seconds * batches.Length / WantedBlocks,
            ShortestBlockSeconds,
            LongestBlockSeconds
        );
        blockSeconds = Math.Max(blockSeconds, seconds * batches.Length / MostWantedBlocks);
        double byWork = Math.Sqrt(2 * Math.Max(seconds / blockSeconds, rows / MostRowsInBlock));
        double byMemory = Math.Max(_memory.FirstPassBytes(AllGenes) / MostScreenBytes, (double)genes / MostGenesOnSide);

        // Signal is not spread evenly and a probe can miss it, so even a quick genome gets a few blocks.
        double fewest = genes > 500 ? 4 : 1;
        return (int)
            Math.Min(
                Math.Min(genes, Math.Sqrt(2.0 * MostBlocks / batches.Length)),
                Math.Ceiling(Math.Max(Math.Max(byWork, byMemory), fewest))
            );
    }

    private int[] BalancedEdges(int stripes)
    {
        int genes = _study.Genes.Count;
        double[] before = new double[genes + 1];
        for (int gene = 0; gene < genes; gene++)
        {
            before[gene + 1] = before[gene] + _workload.PairSeconds(new(gene, gene + 1), AllGenes);
        }

        // A few costly genes must not push all the others into one stripe, which memory could not hold.
        List<int> edges = [0];
        for (int gene = 1, next = 1; gene < genes; gene++)
        {
            bool full =
                gene - edges[^1] >= MostGenesOnSide
                || _memory.FirstPassBytes(new(edges[^1], gene + 1)) > 1.25 * MostScreenBytes;
            if (full || before[gene] >= before[genes] * next / stripes)
            {
                edges.Add(gene);
                next = (int)(before[gene] / before[genes] * stripes + 1e-9) + 1;
            }
        }

        return [.. edges, genes];
    }

    // One count for each row stripe and column stripe.
    private long[] CountPairs(SampleSet set, int[] edges)
    {
        int stripes = edges.Length - 1;
        long[] counts = new long[stripes * stripes];
        long[] varying = new long[stripes];
        int[] stripeOf = new int[_study.Genes.Count];
        for (int gene = 0, stripe = 0; gene < stripeOf.Length; gene++)
        {
            stripe += gene == edges[stripe + 1] ? 1 : 0;
            stripeOf[gene] = stripe;
            varying[stripe] += set.VaryingSnps[gene] > 0 ? 1 : 0;
        }

        if (_study.Pairs is null)
        {
            for (int i = 0; i < counts.Length; i++)
            {
                (int row, int column) = Math.DivRem(i, stripes);
                counts[i] = row == column ? varying[row] * (varying[row] - 1) / 2 : varying[row] * varying[column];
            }
        }

        // Listed pairs are added to none; the pairs within a gene are taken from all.
        int sign = _study.Pairs is null ? -1 : 1;
        foreach ((int gene1, int gene2) in (_study.Pairs ?? _study.PairsWithinGenes).Where(set.BothVary))
        {
            counts[stripeOf[gene1] * stripes + stripeOf[gene2]] += sign;
        }

        return counts;
    }

    private IEnumerable<Block> BlocksOf(int batch, int traits, GeneRange[] stripes, long[] pairCounts) =>
        from row in Enumerable.Range(0, stripes.Length)
        from column in Enumerable.Range(row, stripes.Length - row)
        let pairs = pairCounts[row * stripes.Length + column]
        where pairs > 0
        select _workload.BlockOf(batch, traits, stripes[row], stripes[column], pairs);
}
