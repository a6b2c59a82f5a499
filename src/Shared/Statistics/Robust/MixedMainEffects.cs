using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// Each gene's own test under the mixed model of the covariates alone: (A'Py)' (A'PA)^-1 (A'Py) for its axes A. That is
/// exact for the best genes. For the rest, A'PA is taken as one factor times A'A, as in GRAMMAR-gamma.
/// </summary>
public static class MixedMainEffects
{
    // The exact tests have this many axes times samples, but for these limits on the axes.
    private const int ExactEntries = 1_000_000;
    private const int FewestExactAxes = 32;
    private const int MostExactAxes = 512;

    private const int GenesForFactor = 31;
    private const double LogOddsTolerance = 0.02;

    // A direction of which the model leaves less than this share does not count.
    private const double LeastNewVariance = 1e-8;

    /// <summary>As shares, for which <see cref="OwnEffect.LogP"/> gives the p-values.</summary>
    /// <param name="fit">The trait's fit with its background.</param>
    public static double[] Shares(CohortAxes axes, Trait trait, RobustTrait fit, PolygenicModel kinship, int threads)
    {
        MixedModel model = WithoutBackground(axes, trait, fit, kinship);
        if (model.Response.IsSpent)
        {
            return new double[axes.Cohort.Study.Genes.Count];
        }

        double[] residual = model.Response.Residual;
        double[] plain = axes.Shares(residual, threads);
        int[] tested = [.. Enumerable.Range(0, plain.Length).Where(gene => plain[gene] > 0)];
        int[] best = Best(axes, tested, plain);
        int[] spaced = EvenSample.Of(tested, Math.Min(GenesForFactor, tested.Length));

        // The rows are the trait, one axis of each spaced gene, and all axes of the best.
        var rows = new Matrix(1 + spaced.Length + best.Sum(gene => axes[gene].Count), residual.Length);
        new TraitResidual(axes.Cohort.Cohort, trait.Values).Values.CopyTo(rows.Row(0));
        IEnumerable<(int Gene, int Axis)> wanted =
        [
            .. spaced.Select((gene, place) => (gene, place % axes[gene].Count)),
            .. best.SelectMany(gene => Enumerable.Range(0, axes[gene].Count), (gene, axis) => (gene, axis)),
        ];
        foreach ((int row, (int gene, int axis)) in wanted.Index())
        {
            Vectors.Scale(1 / axes[gene].Length(axis), axes[gene].Rows.Row(axis), rows.Row(1 + row));
        }

        double[] scores = new double[rows.Rows];
        rows.Times(residual, scores);
        Matrix moments = model.Moments(rows);

        double factor = moments.Slice(1, 1, spaced.Length, spaced.Length).Trace() / Math.Max(1, spaced.Length);
        double[] statistics = Array.ConvertAll(plain, share => share > 0 ? share / factor : 0);
        int first = 1 + spaced.Length;
        foreach (int gene in best)
        {
            int count = axes[gene].Count;
            Matrix ofGene = moments.Slice(first, first, count, count);
            statistics[gene] = Grams.InverseForm(ofGene, scores.AsSpan(first, count), LeastNewVariance * factor).Value;
            first += count;
        }

        // The statistics are for a residual of length 1, and Py has the length y'Py / y'r. A disease has no unknown
        // variance, so its chi-square becomes the share that has the same tail.
        double scale = trait.IsDisease ? model.SquaresOfCases : moments[0, 0] / (scores[0] * scores[0]);
        int dimensions = axes.Cohort.Cohort.ResidualDimensions;
        return Array.ConvertAll(statistics, statistic =>
            trait.IsDisease ? 1 - Math.Exp(-scale * statistic / dimensions) : Math.Min(1, scale * statistic)
        );
    }

    private static MixedModel WithoutBackground(CohortAxes axes, Trait trait, RobustTrait fit, PolygenicModel kinship)
    {
        Background covariates = axes.BackgroundOf([]);
        if (fit.BackgroundGenes.Length == 0)
        {
            return new MixedModel(kinship, fit.Kinship!, covariates, fit.Response);
        }

        if (trait.IsDisease)
        {
            var unrelated = RobustResponse.OfCases(covariates.BySample, trait.CutInTwo());
            return MixedModel.OfCases(kinship, covariates, unrelated, LogOddsTolerance);
        }

        double[] residual = new TraitResidual(axes.Cohort.Cohort, trait.Values).Values.ToArray();
        PolygenicFit polygenic = kinship.ToResiduals(covariates.Rows, residual)[0];
        return new MixedModel(kinship, polygenic, covariates, RobustResponse.OfQuantities(covariates, residual));
    }

    private static int[] Best(CohortAxes axes, int[] genes, double[] shares)
    {
        int left = Math.Clamp(ExactEntries / axes.Cohort.SampleCount, FewestExactAxes, MostExactAxes);
        int dimensions = axes.Cohort.Cohort.ResidualDimensions;
        return
        [
            .. genes
                .OrderBy(gene => ChiSquare.LogTail(shares[gene] * dimensions, AxisCount(gene)))
                .TakeWhile(gene => (left -= AxisCount(gene)) >= 0),
        ];

        int AxisCount(int gene) => axes.Recipe(gene).Weights.Length;
    }
}
