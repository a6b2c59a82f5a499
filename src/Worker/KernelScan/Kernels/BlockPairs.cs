using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;

namespace Spa3G.Worker.KernelScan.Kernels;

/// <summary>The pairs of one block, as runs of row genes by runs of column genes.</summary>
internal sealed class BlockPairs
{
    private readonly HashSet<long>? _listed;
    private readonly Study _study;
    private readonly bool _onDiagonal;

    public BlockPairs(Block block, Study study, CohortKernels kernels, CancellationToken cancellation)
    {
        _study = study;
        bool[]? isRow = null;
        bool[]? isColumn = null;
        if (study.Pairs is not null)
        {
            _listed = [];
            isRow = new bool[block.RowEnd];
            isColumn = new bool[block.ColumnEnd];
            foreach (GenePair pair in ListedPairs.Within(block, study.Pairs))
            {
                _listed.Add(Key(pair.Gene1, pair.Gene2));
                isRow[pair.Gene1] = true;
                isColumn[pair.Gene2] = true;
            }
        }

        _onDiagonal = block.RowStart == block.ColumnStart;
        Rows = Runs(block.RowStart, block.RowEnd, isRow, kernels, cancellation);
        Columns =
            _onDiagonal && _listed is null
                ? Rows
                : Runs(block.ColumnStart, block.ColumnEnd, isColumn, kernels, cancellation);
    }

    public GeneRun[] Rows { get; }

    public GeneRun[] Columns { get; }

    /// <summary>The genes whose kernels broke down. They are in no run.</summary>
    public HashSet<int> BrokenGenes { get; } = [];

    /// <summary>The first column run that can form a pair with this row run or a later one.</summary>
    public int FirstColumn(int row)
    {
        int column = 0;
        while (_onDiagonal && column < Columns.Length && Columns[column].Genes[^1] <= Rows[row].First)
        {
            column++;
        }

        return column;
    }

    public bool Contains(int gene1, int gene2) =>
        gene1 < gene2 && (_listed?.Contains(Key(gene1, gene2)) ?? !_study.AreOneGene(gene1, gene2));

    public bool Contains(GeneRun row, GeneRun column) => Contains(row.First, column.Genes[^1]);

    private static long Key(int gene1, int gene2) => (long)gene1 * int.MaxValue + gene2;

    // Listed pairs name single genes, and a unit is not paired with its own gene, so there each run has one.
    private GeneRun[] Runs(int start, int end, bool[]? listed, CohortKernels kernels, CancellationToken cancellation)
    {
        List<GeneRun> runs = [];
        for (int gene = start; gene < end; gene++)
        {
            if (!kernels.Varies(gene) || listed?[gene] == false)
            {
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            GeneKernel? kernel = kernels.Find(gene);
            if (kernel is null)
            {
                BrokenGenes.Add(gene);
            }
            else if (
                listed is null
                && _study.Genes[gene].Origin is null
                && runs.Count > 0
                && runs[^1].Fingerprint == kernel.Fingerprint
            )
            {
                runs[^1].Genes.Add(gene);
            }
            else
            {
                runs.Add(new GeneRun(gene, kernel.Rank, kernel.Fingerprint));
            }
        }

        return [.. runs];
    }
}
