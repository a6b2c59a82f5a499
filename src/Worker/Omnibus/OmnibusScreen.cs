using System.Runtime.CompilerServices;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Worker.Omnibus;

/// <summary>
/// The first pass of the omnibus scan. One product of the axes in bytes, over the samples with the largest residuals,
/// serves both tests; what passes it goes to a <see cref="SecondStep"/>. It may lose a pair, but its answer is a
/// function of the pair and the response alone. For one thread.
/// </summary>
internal sealed class OmnibusScreen : IAxesScreen
{
    // The products of a strip with a panel stay in the cache until they have been judged.
    private const int StripAxes = 240;
    private const int PanelAxes = 384;
    private const int MostLeads = 2;

    // The second step takes only each gene's best tags, unless their squared z has passed by this much.
    private const int TagsTried = 14;
    private const double ClearMargin = 6;

    private readonly AxesFile _file;
    private readonly double _mostColumnBytes;
    private readonly ByteAxes _left;
    private readonly ByteAxes _right;
    private readonly IntegerProducts _products;
    private readonly AxisScores _scores;
    private readonly TagProducts _tags;
    private readonly (PassingAxes First, PassingAxes Second) _passing = (new(), new());
    private readonly Dictionary<(double Cut, bool SkipsProduct), PassLimits> _limitsOfCut = [];

    // By gene of the panel.
    private readonly float[] _tagLimits = new float[PanelAxes];
    private readonly bool[] _axesPassed = new bool[PanelAxes];
    private readonly bool[] _passed = new bool[PanelAxes];

    public OmnibusScreen(AxesFile file, SimdWidth width, double mostColumnBytes)
    {
        _file = file;
        _mostColumnBytes = mostColumnBytes;
        _left = new ByteAxes(file, ProductSide.Left);
        _right = new ByteAxes(file, ProductSide.Right);
        _products = new IntegerProducts(width);
        _scores = new AxisScores(_left, _right);
        _tags = new TagProducts(width);
    }

    public void Screen(
        int[] rows,
        int[] columns,
        IReadOnlyList<ScreenTarget> targets,
        Func<GenePair, bool> isWanted,
        Action<Candidate> survive,
        CancellationToken cancellation
    )
    {
        int set = targets[0].Trait.Cohort.SetIndex;
        Dictionary<int, ScreenedGene> genes = rows.Union(columns)
            .ToDictionary(gene => gene, gene => new ScreenedGene(gene, _file.Recipe(set, gene)));
        foreach ((int slot, ScreenTarget target) in targets.Index())
        {
            var samples = ScreenSamples.Of(target.Trait.Cohort.Study, target.Trait.Trait, target.Response);
            _left.Choose(set, samples);
            _right.Choose(set, samples);
            var secondStep = new SecondStep(target, samples, _tags, _passing.First, _passing.Second);
            foreach (Range run in GeneRuns.Of(columns, AxisCount, _mostColumnBytes / samples.Chosen.Length))
            {
                var pass = new Pass(target, LimitsOf(target), columns[run], Confirm);
                _right.Load(Describe(pass.Columns), cancellation);
                Range[] panels = [.. GeneRuns.Of(pass.Columns, AxisCount, PanelAxes)];
                int[] earlier = rows[..GeneRuns.FirstAfter(rows, pass.Columns[^1] - 1)];
                foreach (Range strip in GeneRuns.Of(earlier, AxisCount, StripAxes))
                {
                    _left.Load(Describe(earlier[strip]), cancellation);
                    ScreenStrip(pass, panels, cancellation);
                }
            }

            void Confirm(int row, int column, bool axesPassed, PassLimits? limits)
            {
                var pair = new GenePair(_left.Genes[row].Index, _right.Genes[column].Index);
                if (
                    isWanted(pair)
                    && (limits is null || PassesAgain(secondStep, target, row, column, axesPassed, limits))
                )
                {
                    survive(new Candidate(pair.Gene1, pair.Gene2, slot));
                }
            }
        }

        int AxisCount(int gene) => genes[gene].AxisCount;

        ScreenedGene[] Describe(int[] some) => Array.ConvertAll(some, gene => genes[gene]);
    }

    private PassLimits?[] LimitsOf(ScreenTarget target) =>
        [
            .. Enumerable
                .Range(0, MostLeads + 1)
                .Select(leads =>
                    PassLimits.Of(target.Plan, leads, target.Trait.Trait.IsTied) is { } kind ? LimitsOf(kind) : null
                ),
        ];

    private PassLimits LimitsOf((double Cut, bool SkipsProduct) kind)
    {
        _limitsOfCut.TryAdd(kind, new PassLimits(kind.Cut, kind.SkipsProduct));
        return _limitsOfCut[kind];
    }

    private void ScreenStrip(Pass pass, Range[] panels, CancellationToken cancellation)
    {
        int firstNeeded = GeneRuns.FirstAfter(pass.Columns, _left.Genes[0].Index);
        foreach (Range panel in panels.Where(panel => panel.End.Value > firstNeeded))
        {
            cancellation.ThrowIfCancellationRequested();
            int start = Math.Max(panel.Start.Value, firstNeeded);
            int end = panel.End.Value;
            _products.Multiply(
                _left.Rows,
                _right.Rows,
                _right.Starts[start],
                _right.Starts[end] - _right.Starts[start]
            );
            for (int row = 0; row < _left.Genes.Length && _left.Genes[row].Index < pass.Columns[end - 1]; row++)
            {
                _scores.Load(_products, row, _right.Starts[start]);
                int first = Math.Max(start, GeneRuns.FirstAfter(pass.Columns, _left.Genes[row].Index));
                ScreenRow(pass, row, first, end - first);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScreenRow(Pass pass, int row, int firstColumn, int count)
    {
        float varianceRatio = (float)pass.Target.Response.VarianceRatio;
        ScreenedGene gene = _left.Genes[row];
        int leads = pass.Target.Plan.Omnibus!.IsLead(gene.Index) ? 1 : 0;
        for (int place = 0; place < count; place++)
        {
            int column = firstColumn + place;
            ScreenedGene partner = _right.Genes[column];
            PassLimits? limits = pass.Limits[leads + pass.ColumnLeads[column]];
            float statistic = _scores.AxesStatistic(column) / varianceRatio;
            _axesPassed[place] =
                limits is null || limits.SkipsProduct || AxesPass(gene, partner, statistic, limits.Axes);
            _passed[place] = _axesPassed[place];
            _tagLimits[place] =
                limits?.TagSquare(gene.LogTags + partner.LogTags) * varianceRatio ?? float.PositiveInfinity;
        }

        _scores.MarkTagsAbove(firstColumn, _tagLimits.AsSpan(0, count), _passed);
        for (int place = 0; place < count; place++)
        {
            if (_passed[place])
            {
                int column = firstColumn + place;
                pass.Confirm(row, column, _axesPassed[place], pass.Limits[leads + pass.ColumnLeads[column]]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AxesPass(ScreenedGene gene, ScreenedGene partner, double statistic, CriticalValues criticals) =>
        statistic > gene.MeanWeight * partner.MeanWeight * criticals.Of(gene.AxisCount * partner.AxisCount)
        && !(AxesLogP(gene, partner, statistic) > criticals.LogCut);

    private bool PassesAgain(
        SecondStep step,
        ScreenTarget target,
        int row,
        int column,
        bool axesPassed,
        PassLimits limits
    )
    {
        (ScreenedGene gene, ScreenedGene partner) = (_left.Genes[row], _right.Genes[column]);
        (float[] ofRow, float[] ofColumn) = _scores.TagSquares(column);
        double limit = limits.TagSquare(gene.LogTags + partner.LogTags) * target.Response.VarianceRatio;
        bool takesAll = limits.SkipsProduct || ofRow.Max() > limit + ClearMargin;
        var first = new PassingGene(gene, _left.Directions(row), BestTags(ofRow, takesAll));
        var second = new PassingGene(partner, _right.Directions(column), BestTags(ofColumn, takesAll));
        return step.Passes(first, second, axesPassed, limits);
    }

    private static int[] BestTags(float[] squares, bool takesAll) =>
        [
            .. Enumerable
                .Range(0, squares.Length)
                .OrderByDescending(tag => squares[tag])
                .Take(takesAll ? squares.Length : TagsTried),
        ];

    private static double AxesLogP(ScreenedGene gene, ScreenedGene partner, double statistic) =>
        NumericFailure.Or(double.NaN, () => ScreenTest.LogP(gene.Weights, partner.Weights, statistic));

    /// <summary>One response against the columns that are loaded.</summary>
    /// <param name="Limits">By the number of lead genes; null where every pair is tested.</param>
    /// <param name="Confirm">
    /// Is given a row and column that have passed, whether their axes did, and their limits.
    /// </param>
    private sealed record Pass(
        ScreenTarget Target,
        PassLimits?[] Limits,
        int[] Columns,
        Action<int, int, bool, PassLimits?> Confirm
    )
    {
        public int[] ColumnLeads { get; } =
            Array.ConvertAll(Columns, gene => Target.Plan.Omnibus!.IsLead(gene) ? 1 : 0);
    }
}
