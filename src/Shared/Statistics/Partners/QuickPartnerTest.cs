using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Partners;

/// <summary>
/// Dismisses the genes that are far from the threshold, in one pass over their SNPs. A SNP g has the score sum(g e r),
/// for the centred partner e and the residual r. Its variance, sum(g² e² w), leaves out only what the fixed effects
/// take of the product, which is little in a large study. Many threads may use it at once.
/// </summary>
public sealed class QuickPartnerTest
{
    /// <summary>A gene with a smaller p-value gets the exact test.</summary>
    public const double LeastP = 0.05;

    private const int FewestSamples = 5000;

    // A looser one means so few genes that their exact tests take no time.
    private const double LoosestThreshold = 1e-4;

    // In standard errors. A main effect moves the product's score if the SNP's variance follows the partner, as on X.
    private const double MostShift = 0.3;

    private readonly CohortAxes _axes;
    private readonly SharedResponse? _relatives;

    // The vectors that multiply the SNPs, and those that multiply their squares.
    private readonly Matrix _ofSnps;
    private readonly Matrix _ofSquares;

    // What the variances of the scores grow by if the errors' variance follows the partner.
    private readonly double _sandwich;
    private readonly double _varianceRatio;

    // Turns a score over its variance into the unit of an effect.
    private readonly double _unit;

    private QuickPartnerTest(CohortAxes axes, Trait trait, PartnerTest test, SharedResponse? relatives)
    {
        RobustResponse response = test.Fit.Response;
        int samples = trait.Values.Length;
        int dimensions = samples - test.FixedEffects.Rank;
        double[] risks = Array.ConvertAll(response.LogOdds, PolygenicModel.RiskOf);
        double[] residual = response.HasCases
            ? [.. response.Outcome.Zip(risks, (outcome, risk) => outcome - risk)]
            : response.Residual;
        double[] weights = response.HasCases
            ? Array.ConvertAll(risks, risk => risk * (1 - risk))
            : [.. Enumerable.Repeat(1.0 / dimensions, samples)];
        double mean = Vectors.Dot(test.Partner.Values.Row(0), weights) / Vectors.Sum(weights);
        double[] centred = Array.ConvertAll(test.Partner.Values.Row(0).ToArray(), value => value - mean);

        _axes = axes;
        _relatives = relatives;
        _varianceRatio = response.VarianceRatio;
        _unit = response.HasCases ? 1 : Vectors.Dot(residual, trait.Values) / dimensions;
        _ofSnps = new Matrix(Enum.GetValues<OfSnp>().Length, samples);
        residual.CopyTo(_ofSnps.Row((int)OfSnp.Main));
        Vectors.Multiply(centred, residual, _ofSnps.Row((int)OfSnp.Product));
        relatives?.Whitened.Row(0).CopyTo(_ofSnps.Row((int)OfSnp.Shared));
        _ofSquares = new Matrix(Enum.GetValues<OfSquare>().Length, samples);
        _ofSquares.Row((int)OfSquare.Plain).Fill(1);
        weights.CopyTo(_ofSquares.Row((int)OfSquare.Main));
        Vectors.Multiply(centred, weights, _ofSquares.Row((int)OfSquare.Covariance));
        Vectors.Multiply(centred, _ofSquares.Row((int)OfSquare.Covariance), _ofSquares.Row((int)OfSquare.Product));
        _sandwich = Math.Max(
            1,
            Vectors.SumOfSquares(_ofSnps.Row((int)OfSnp.Product)) / Vectors.Sum(_ofSquares.Row((int)OfSquare.Product))
        );
    }

    // A SNP's scores: of its main effect, of its product with the partner, and in the relatives' shared response.
    private enum OfSnp
    {
        Main,
        Product,
        Shared,
    }

    // Its sum of squares; and the variance of its main effect's score, their covariance, and that of its product's.
    private enum OfSquare
    {
        Plain,
        Main,
        Covariance,
        Product,
    }

    /// <summary>Null where every gene is to have the exact test.</summary>
    public static QuickPartnerTest? Of(
        CohortAxes axes,
        Trait trait,
        PartnerTest test,
        SharedResponse? relatives,
        double threshold
    ) =>
        trait.Values.Length >= FewestSamples
        && threshold <= LoosestThreshold
        && test.Partner.Count == 1
        && axes.Cohort.Study.Kernel == KernelKind.AlleleMatching
            ? new(axes, trait, test, relatives)
            : null;

    /// <summary>Null for a gene that needs the exact test, as one of a single SNP always does.</summary>
    public (PartnerScores Scores, Coefficient Effect)? Dismiss(int gene)
    {
        AxesRecipe recipe = _axes.Recipe(gene);
        if (recipe.Tags is not { Count: > 1 } tags)
        {
            return null;
        }

        (Matrix scores, Matrix squares) = Sums(recipe.Snps);
        TagScore[] ofTags = [.. Enumerable.Range(0, tags.Count).Select(tag => ScoreOf(tags, tag, scores, squares))];
        int best = ofTags.Index().MaxBy(tag => Math.Abs(tag.Item.Score) * tags.Scales[tag.Index]).Index;
        double Snps(TagScore tag, double ratio) =>
            Math.Min(0, ChiSquare.LogTail(tag.Score * tag.Score / tag.Variance / ratio, 1) + Math.Log(tags.Count));

        double variance =
            _axes.Cohort.SampleCount
            * Vectors.Sum(squares.Row((int)OfSquare.Product))
            / Vectors.Sum(squares.Row((int)OfSquare.Plain));
        double statistic = AxesStatistic(recipe, scores.Row((int)OfSnp.Product)) / variance / _varianceRatio;
        double components = MixtureTail.LogP(recipe.Weights, statistic);
        double smallest = OmnibusScores.Combined(components, ofTags.Min(tag => Snps(tag, _varianceRatio)), tags.Count);
        if (
            !(smallest > Math.Log(LeastP))
            || !Array.TrueForAll(ofTags, tag => tag.Variance > 0 && Math.Abs(tag.Shift) < MostShift)
        )
        {
            return null;
        }

        (double sharedAxes, double floor) = _relatives is null
            ? (double.NaN, double.NegativeInfinity)
            : SharedLogP(recipe, tags, scores.Row((int)OfSnp.Shared));
        double axes = MixtureTail.LogP(recipe.Weights, statistic / _sandwich);
        double snps = Snps(ofTags[best], _varianceRatio * _sandwich);
        double model = OmnibusScores.Combined(components, Snps(ofTags[best], _varianceRatio), tags.Count);
        double robust = OmnibusScores.Combined(axes, snps, tags.Count);
        var found = new PartnerScores(
            tags.VariantOf(best, KernelKind.AlleleMatching),
            Level: 0,
            Math.Max(model, floor),
            Math.Max(robust, floor),
            axes,
            snps,
            Rank: double.NaN,
            components,
            sharedAxes
        )
        {
            Verdict = Verdict.None,
        };
        double error = Math.Sqrt(1 / ofTags[best].Variance);
        return (found, new Coefficient(_unit * ofTags[best].Score * error * error, _unit * error));
    }

    private static double AxesStatistic(AxesRecipe recipe, ReadOnlySpan<double> ofSnps)
    {
        double[] ofAxes = new double[recipe.Weights.Length];
        recipe.Loadings.Times(ofSnps, ofAxes);
        return Vectors.SumOfSquares(ofAxes);
    }

    private static (double Axes, double Combined) SharedLogP(
        AxesRecipe recipe,
        TagSet tags,
        ReadOnlySpan<double> ofSnps
    )
    {
        double[] scores = ofSnps.ToArray();
        double largest = tags.Codes.Zip(tags.Scales, (snp, scale) => Math.Abs(scale * scores[snp])).Max();
        return SharedResponse.LogP(recipe.Weights, AxesStatistic(recipe, scores), largest * largest, tags.Count);
    }

    // After the tag's main effect. The covariates take the same share of its product as of the tag.
    private TagScore ScoreOf(TagSet tags, int tag, Matrix scores, Matrix squares)
    {
        int snp = tags.Codes[tag];
        double shareLeft =
            _axes.Cohort.SampleCount / (tags.Scales[tag] * tags.Scales[tag] * squares[(int)OfSquare.Plain, snp]);
        double covariance = squares[(int)OfSquare.Covariance, snp];
        double slope = covariance / squares[(int)OfSquare.Main, snp];
        double variance = shareLeft * (squares[(int)OfSquare.Product, snp] - slope * covariance);
        double moved = slope * scores[(int)OfSnp.Main, snp];
        return new TagScore(scores[(int)OfSnp.Product, snp] - moved, variance, moved / Math.Sqrt(variance));
    }

    // One column a SNP.
    private (Matrix Scores, Matrix Squares) Sums(SnpSet snps)
    {
        var scores = new Matrix(_ofSnps.Rows, snps.Count);
        var squares = new Matrix(_ofSquares.Rows, snps.Count);
        snps.ForEachPatch(_axes.Cohort, KernelKind.AlleleMatching, Scratch.OfThread, (snp, sample, patch) =>
        {
            RowProducts.Best.Add(
                _ofSnps.SliceColumns(sample, patch.Columns),
                patch,
                scores.SliceColumns(snp, patch.Rows)
            );
            for (int row = 0; row < patch.Rows; row++)
            {
                Vectors.Multiply(patch.Row(row), patch.Row(row), patch.Row(row));
            }

            RowProducts.Best.Add(
                _ofSquares.SliceColumns(sample, patch.Columns),
                patch,
                squares.SliceColumns(snp, patch.Rows)
            );
        });
        return (scores, squares);
    }

    /// <param name="Shift">What the tag's main effect had added to its score, in standard errors.</param>
    private readonly record struct TagScore(double Score, double Variance, double Shift);
}
