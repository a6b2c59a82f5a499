using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Pairs;

namespace Spa3G.Shared.Statistics.Paper;

/// <summary>The paper's mixed model y = Xb + m1 + m2 + m12 + e for a loaded pair.</summary>
internal sealed class PairModel
{
    private readonly LoadedPair _pair;
    private readonly ReducedData _data;
    private readonly RestrictedLikelihood _likelihood;

    private VarianceFit? _nullFit;

    public PairModel(LoadedPair pair)
    {
        _pair = pair;
        _data = new ReducedData(pair);
        _likelihood = new RestrictedLikelihood(pair, _data);
    }

    public void Reset() => _data.Reset();

    // The heterozygotes' extra variance gives a few likelihoods in a hundred a second local maximum, so both fits
    // have three starts.
    public VarianceFit FitNull(TraitResidual trait)
    {
        Load(trait);
        if (_nullFit is null)
        {
            double first = MomentEstimate(_pair.First, trait);
            double second = MomentEstimate(_pair.Second, trait);
            var search = new RemlSearch(_likelihood, _pair.MainEffectDesign, SmallestError(trait), _pair.Work);
            search.Climb([Math.Max(0.2, 1 - (first + second) / 2), first, second]);
            search.Climb([1, 0, 0]);
            search.Climb([0.8, 0.3, 0.3]);
            _nullFit = FitOf(search, trait);
        }

        return _nullFit.Value;
    }

    public VarianceFit FitFull(TraitResidual trait)
    {
        Span<double> nullFit = stackalloc double[ReducedData.Components];
        ToUnitVariance(FitNull(trait), trait, nullFit);
        var search = new RemlSearch(_likelihood, _pair.Design, SmallestError(trait), _pair.Work);
        search.Climb(nullFit);
        search.Climb([0.9, 0, 0, 0.2]);
        search.Climb([0.5, 1, 1, 1]);
        return FitOf(search, trait);
    }

    public double InteractionLogP(TraitResidual trait, VarianceFit nullFit)
    {
        MoveTo(trait, nullFit with { Tau3 = 0 });
        double unit = trait.StandardDeviation * trait.StandardDeviation;
        double totalVariance = (nullFit.Sigma2 + nullFit.Tau1 + nullFit.Tau2) / unit;
        return PaperInteractionTest.LogP(_pair, _data, _likelihood, totalVariance);
    }

    /// <summary>m_j = tau_j K_j Py, where Py is the residual over its diagonal variance.</summary>
    public PairBlups Blups(TraitResidual trait, VarianceFit fit)
    {
        MoveTo(trait, fit);
        PairCells cells = _pair.Cells;
        double[] byCell = new double[cells.Count];
        double[] projected = new double[_pair.Cohort.SampleCount];
        Vectors.Scale(Math.Sqrt(_pair.Cohort.ResidualDimensions), trait.Values, projected);
        _pair.Cohort.Basis.AddTransposedTimes(-1, _likelihood.Effects[_pair.Design.Width..], projected);
        _pair.Design.Apply(_likelihood.Effects, byCell);
        for (int sample = 0; sample < projected.Length; sample++)
        {
            projected[sample] =
                (projected[sample] - byCell[cells.CellOf[sample]]) * _likelihood.Precisions[cells.CellOf[sample]];
        }

        return new PairBlups(Predict(1, fit.Tau1), Predict(2, fit.Tau2), Predict(3, fit.Tau3));

        double[] Predict(int component, double variance)
        {
            double[] coefficients = new double[_pair.Design.Width];
            double[] effects = new double[projected.Length];
            Vectors.Multiply(_likelihood.FeatureScores, _data.FeatureWeights.Row(component), coefficients);
            _pair.Design.Apply(coefficients, byCell);
            for (int sample = 0; sample < effects.Length; sample++)
            {
                int cell = cells.CellOf[sample];
                effects[sample] =
                    variance
                    / trait.StandardDeviation
                    * (byCell[cell] + _data.Diagonals[component, cell] * projected[sample]);
            }

            return effects;
        }
    }

    // sigma2 stays above a millionth of the trait's variance, so that V can be inverted.
    private static double SmallestError(TraitResidual trait) => Math.Min(1e-3, 1e-6 * trait.TotalOverResidualVariance);

    private static double MomentEstimate(GeneKernel gene, TraitResidual trait)
    {
        double excess = gene.Cohort.ResidualDimensions * gene.Statistic(trait) - Vectors.Sum(gene.Eigenvalues);
        return Math.Clamp(2 * excess / (Vectors.SumOfSquares(gene.Eigenvalues) + 1e-9), 0, 10);
    }

    private static void ToUnitVariance(VarianceFit fit, TraitResidual trait, Span<double> theta) =>
        Vectors.Scale(
            1 / (trait.StandardDeviation * trait.StandardDeviation),
            [fit.Sigma2, fit.Tau1, fit.Tau2, fit.Tau3],
            theta
        );

    private void Load(TraitResidual trait)
    {
        _nullFit = trait == _data.Trait ? _nullFit : null;
        _data.Load(trait);
    }

    private void MoveTo(TraitResidual trait, VarianceFit fit)
    {
        Load(trait);
        Span<double> theta = stackalloc double[ReducedData.Components];
        ToUnitVariance(fit, trait, theta);
        _likelihood.Evaluate(_pair.Design, theta);
    }

    private VarianceFit FitOf(RemlSearch search, TraitResidual trait)
    {
        ReadOnlySpan<double> theta = search.Best;
        (double first, double second) = KernelsAreEqual()
            ? ((theta[1] + theta[2]) / 2, (theta[1] + theta[2]) / 2)
            : (theta[1], theta[2]);
        double unit = trait.StandardDeviation * trait.StandardDeviation;
        double logLikelihood =
            search.BestLogLikelihood - _pair.Cohort.ResidualDimensions * Math.Log(trait.StandardDeviation);
        return new VarianceFit(
            unit * theta[0],
            unit * first,
            unit * second,
            unit * theta[3],
            logLikelihood,
            search.Converged
        );
    }

    // Then only tau1 + tau2 is identified, and an even split is the one that does not depend on the genes' order.
    private bool KernelsAreEqual()
    {
        double own = Vectors.SumOfSquares(_pair.First.Energies) + Vectors.SumOfSquares(_pair.Second.Energies);
        return own - 2 * _pair.CrossProduct.Inner(_pair.CrossProduct) < 1e-13 * own;
    }
}
