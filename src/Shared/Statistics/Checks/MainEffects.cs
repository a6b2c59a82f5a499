using System.Collections.Concurrent;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Checks;

/// <summary>
/// The main effects that could pass for an interaction, fitted to a trait as it was given: kinship plays no part. Many
/// threads may use it at once.
/// </summary>
internal sealed class MainEffects
{
    // With more lead genes times samples than this, several leads share a coefficient.
    private const int MostLeadEntries = 8 << 20;
    private const int FewestLeadTerms = 16;

    private const double LeastTermLength = 1e-7;

    // Those of a risk of 1e-9.
    private const double LargestLogOdds = 20.72;

    private readonly CohortAxes _axes;
    private readonly Trait _trait;
    private readonly TraitResidual _residual;
    private readonly Lazy<double[]> _summed;
    private readonly ConcurrentDictionary<int, int> _dominantSnps = [];

    public MainEffects(CohortAxes axes, Trait trait, Background background, Func<int[]> leads)
    {
        _axes = axes;
        _trait = trait;
        _residual = new TraitResidual(axes.Cohort.Cohort, trait.Values);
        _summed = new(() => Predictor(new Background(background, EffectsOf(leads()))));
    }

    /// <summary>The fit of the background and of each lead gene's own fitted effect, as one row.</summary>
    public Matrix Summed => new(_summed.Value, 1, _summed.Value.Length);

    /// <summary>The fitted values, on the scale of log odds for a disease.</summary>
    public double[] Predictor(Background fixedEffects)
    {
        if (_trait.IsDisease)
        {
            double[] logOdds = RobustResponse.OfCases(fixedEffects.BySample, _trait.CutInTwo()).LogOdds;
            return Array.ConvertAll(logOdds, one => Math.Clamp(one, -LargestLogOdds, LargestLogOdds));
        }

        double[] fitted = new double[_trait.Values.Length];
        double[] coordinates = new double[fixedEffects.Rank];
        fixedEffects.Rows.Times(_trait.Values, coordinates);
        fixedEffects.Rows.AddTransposedTimes(1, coordinates, fitted);
        return fitted;
    }

    /// <summary>The dosage and its square, one row each, of the gene's tag for which the two explain most.</summary>
    public Matrix Dominance(int gene)
    {
        TagSet tags = _axes.TagsOf(gene);
        KernelKind kernel = _axes.Cohort.Study.Kernel;
        int best = _dominantSnps.GetOrAdd(gene, _ =>
            Enumerable
                .Range(0, tags.Count)
                .Select(tag => tags.SnpOf(tag, kernel))
                .MaxBy(snp => Explained(DosageAndSquare(tags.Snps, snp)))
        );
        return DosageAndSquare(tags.Snps, best);
    }

    private Matrix DosageAndSquare(SnpSet snps, int snp)
    {
        var terms = new Matrix(2, _trait.Values.Length);
        snps.Decode(_axes.Cohort, KernelKind.AlleleMatching, snp, 0, terms.SliceRows(0, 1), Scratch.OfThread);
        Vectors.Multiply(terms.Row(0), terms.Row(0), terms.Row(1));
        return terms;
    }

    // Of the variance after the covariates. It overwrites the terms.
    private double Explained(Matrix terms)
    {
        int rank = 0;
        for (int term = 0; term < terms.Rows; term++)
        {
            double length = Math.Sqrt(Vectors.SumOfSquares(terms.Row(term)));
            GramSchmidt.Remove(_axes.Cohort.Cohort.Basis, terms.Row(term));
            rank = GramSchmidt.Append(terms, rank, terms.Row(term), LeastTermLength * length);
        }

        double[] cosines = new double[rank];
        terms.SliceRows(0, rank).Times(_residual.Values, cosines);
        return Vectors.SumOfSquares(cosines);
    }

    private Matrix EffectsOf(int[] leads)
    {
        int samples = _trait.Values.Length;
        var effects = new Matrix(Math.Min(leads.Length, Math.Max(FewestLeadTerms, MostLeadEntries / samples)), samples);
        foreach ((int place, int gene) in leads.Index())
        {
            OwnEffect.AddFit(_axes.Cohort, _axes.Recipe(gene), _residual, effects.Row(place % effects.Rows));
        }

        return effects;
    }
}
