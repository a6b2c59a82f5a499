using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;

namespace Spa3G.Worker.ComponentScan;

/// <summary>The pairs of a block that need a test in double precision.</summary>
internal sealed class BlockCandidates
{
    private readonly ComponentTest _test;
    private readonly Study _study;
    private readonly AxesFile _file;
    private readonly int _set;

    private readonly int[] _rows;
    private readonly int[] _columns;
    private readonly HashSet<GenePair>? _listed;
    private List<Candidate> _candidates = [];
    private int _slots;

    public BlockCandidates(ComponentTest test, ScanInputs inputs, Block block)
    {
        _test = test;
        _study = inputs.Study;
        int[] traits = inputs.Plan.Batches[block.Batch].Traits;
        _file = inputs.Axes!;
        _set = inputs.Study.Traits[traits[0]].SampleSet;

        _listed = inputs.Study.Pairs is null ? null : [.. ListedPairs.Within(block, inputs.Study.Pairs)];
        int[] varyingSnps = inputs.Study.SampleSets[_set].VaryingSnps;
        IEnumerable<int> rows = _listed?.Select(pair => pair.Gene1)
            ?? Enumerable.Range(block.RowStart, block.RowEnd - block.RowStart);
        IEnumerable<int> columns = _listed?.Select(pair => pair.Gene2)
            ?? Enumerable.Range(block.ColumnStart, block.ColumnEnd - block.ColumnStart);
        _rows = [.. rows.Where(gene => varyingSnps[gene] > 0).Distinct().Order()];
        _columns = [.. columns.Where(gene => varyingSnps[gene] > 0).Distinct().Order()];
    }

    /// <summary>A candidate's slot is its target's place in the list.</summary>
    public List<Candidate> Find(IAxesScreen screen, ScreenTarget[] targets, CancellationToken cancellation)
    {
        _candidates = [];
        _slots = targets.Length;

        // Only a screen that loses nothing may be skipped in one block and not in another.
        bool sparse =
            _listed is not null
            && !_test.ScreenMayLose
            && (long)_listed.Count * ListedPairs.ScreenedPerTest < (long)_rows.Length * _columns.Length;
        if (!_test.Screens(targets[0].Plan) || sparse)
        {
            AddAll(_rows, _columns);
            return _candidates;
        }

        // A gene without axes has no test, so no cut below 1 keeps its pairs. One whose axes broke down must be named.
        screen.Screen(
            Array.FindAll(_rows, HasAxes),
            Array.FindAll(_columns, HasAxes),
            targets,
            genes => Contains(genes.Gene1, genes.Gene2),
            _candidates.Add,
            cancellation
        );
        AddAll(Array.FindAll(_rows, IsBroken), _columns);
        AddAll(Array.FindAll(_rows, gene => !IsBroken(gene)), Array.FindAll(_columns, IsBroken));
        return _candidates;
    }

    private bool HasAxes(int gene) => !_file.Weights(_set, gene).IsEmpty;

    private bool IsBroken(int gene) => !_file.Has(_set, gene);

    private bool Contains(int gene1, int gene2) =>
        gene1 < gene2 && (_listed?.Contains(new(gene1, gene2)) ?? !_study.AreOneGene(gene1, gene2));

    private void AddAll(int[] rows, int[] columns)
    {
        foreach (int gene1 in rows)
        {
            foreach (int gene2 in columns.Where(gene2 => Contains(gene1, gene2)))
            {
                _candidates.AddRange(Enumerable.Range(0, _slots).Select(slot => new Candidate(gene1, gene2, slot)));
            }
        }
    }
}
