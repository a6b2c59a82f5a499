using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Interaction;
using Spa3G.Shared.Statistics.Overall;
using Spa3G.Shared.Statistics.Pairs;
using Spa3G.Shared.Statistics.Paper;

namespace Spa3G.Shared.Statistics;

/// <summary>
/// Every test of one gene pair, in double precision. Load a pair, then test any number of traits: what does not depend
/// on the trait is computed once. One instance serves one thread. P-values are natural logarithms, and NaN means that
/// the test does not exist for the pair. Under kinship only the exact tests exist.
/// </summary>
public sealed class PairTester
{
    private readonly LoadedPair _pair;
    private readonly OverallTest _overall;
    private readonly InteractionTest _interaction;
    private readonly PaperOverallTest _paperOverall;
    private readonly PairModel _model;
    private readonly OverallBound _overallBound;
    private readonly InteractionBound _interactionBound;
    private bool _swapped;
    private double? _maxR2;

    public PairTester(Cohort cohort)
    {
        _pair = new LoadedPair(cohort);
        _overall = new OverallTest(_pair);
        _interaction = new InteractionTest(_pair);
        _paperOverall = new PaperOverallTest(_pair, _overall);
        _model = new PairModel(_pair);
        _overallBound = new OverallBound(_pair);
        _interactionBound = new InteractionBound(_pair, _interaction);
    }

    private static VarianceFit NoFit =>
        new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, Converged: true);

    private bool HasPaperModel => !_pair.Cohort.HasKinship && _pair.Cohort.ResidualDimensions >= 2;

    public void Load(GeneKernel gene1, GeneKernel gene2)
    {
        // The second gene's table of squares is held whole, so it should be the one of lower rank.
        _swapped = gene2.Rank > gene1.Rank;
        _pair.Load(_swapped ? gene2 : gene1, _swapped ? gene1 : gene2);
        _overall.Reset();
        _interaction.Reset();
        _paperOverall.Reset();
        _model.Reset();
        _maxR2 = null;
    }

    public double OverallLogP(TraitResidual trait) => _overall.LogP(trait);

    public double InteractionLogP(TraitResidual trait) => _interaction.LogP(trait);

    public ScoreTest OverallPaper(TraitResidual trait) =>
        HasPaperModel ? _paperOverall.Test(trait) : ScoreTest.NotAvailable;

    /// <summary>The REML fit without interaction.</summary>
    public VarianceFit FitNull(TraitResidual trait) => HasPaperModel ? Oriented(_model.FitNull(trait)) : NoFit;

    public VarianceFit FitFull(TraitResidual trait) => HasPaperModel ? Oriented(_model.FitFull(trait)) : NoFit;

    public double InteractionPaperLogP(TraitResidual trait, VarianceFit nullFit) =>
        HasPaperModel && nullFit.Converged ? _model.InteractionLogP(trait, Oriented(nullFit)) : double.NaN;

    public PairBlups Blups(TraitResidual trait, VarianceFit fit)
    {
        if (!HasPaperModel)
        {
            throw new InvalidOperationException("This cohort has no variance-component model.");
        }

        PairBlups blups = _model.Blups(trait, Oriented(fit));
        return _swapped ? blups with { M1 = blups.M2, M2 = blups.M1 } : blups;
    }

    /// <summary>The largest squared correlation between a SNP of one gene and a SNP of the other.</summary>
    public double MaxR2() => _maxR2 ??= ComputeMaxR2();

    /// <summary>The exact overall test's statistic, which costs far less than its p-value.</summary>
    public double OverallStatistic(TraitResidual trait) => _overall.Statistic(trait);

    /// <summary>
    /// A lower bound on the exact overall test's log p at this statistic, at a fraction of the test's cost.
    /// </summary>
    public double OverallLowerBound(double statistic) => _overallBound.LogP(statistic);

    /// <summary>
    /// The exact interaction test's statistic and dimensions, given each gene's
    /// <see cref="GeneKernel.Scores(TraitResidual)"/>. Not under kinship.
    /// </summary>
    public (double Statistic, int Dimensions) InteractionStatistic(
        TraitResidual trait,
        ReadOnlySpan<double> scores1,
        ReadOnlySpan<double> scores2
    ) =>
        (
            _interaction.Statistic(trait, _swapped ? scores2 : scores1, _swapped ? scores1 : scores2),
            _interaction.Dimensions
        );

    /// <summary>
    /// A lower bound on that test's log p, from the axes that hold this share of each gene's variance. Not under
    /// kinship.
    /// </summary>
    public double InteractionLowerBound(double statistic, double share) => _interactionBound.LogP(statistic, share);

    private double ComputeMaxR2()
    {
        using Scratch.Frame frame = _pair.Work.Enter();
        GeneKernel first = _pair.First;
        GeneKernel second = _pair.Second;
        Matrix centred = _pair.Work.Copy(_pair.CrossProduct);
        Matrix half = _pair.Work.Zeros(first.SnpCount, second.Rank);
        for (int axis = 0; axis < first.Rank; axis++)
        {
            Vectors.AddScaled(-_pair.Cohort.SampleCount * first.Means[axis], second.Means, centred.Row(axis));
        }

        _pair.Algebra.MultiplyAdd(1, first.SnpLoadings, transposeA: false, centred, half);
        double largest = 0;
        for (int snp = 0; snp < first.SnpCount; snp++)
        {
            for (int other = 0; other < second.SnpCount; other++)
            {
                largest = double.MaxNative(
                    largest,
                    Math.Abs(Vectors.Dot(half.Row(snp), second.SnpLoadings.Row(other)))
                );
            }
        }

        return largest < 1e-10 ? 0 : Math.Min(1, largest * largest);
    }

    private VarianceFit Oriented(VarianceFit fit) => _swapped ? fit.Swapped : fit;
}
