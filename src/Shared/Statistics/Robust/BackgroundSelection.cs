using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// Chooses a trait's background genes by forward selection: at each step, the one that explains most.
/// </summary>
public sealed class BackgroundSelection
{
    /// <summary>Of the trait's variance after the covariates, that a gene must add.</summary>
    public const double LeastShare = 0.01;

    /// <summary>
    /// Over the number of genes, the p-value that it must reach. It is not --alpha, which changes no p-value.
    /// </summary>
    public const double Level = 0.05;

    private const double Tie = 1e-6;

    private readonly Func<int, GeneAxes> _axesOf;
    private readonly double _logLine;
    private readonly double[] _residual;
    private Matrix _basis;
    private int _rank;

    private BackgroundSelection(AxesCohort cohort, TraitResidual trait, Func<int, GeneAxes> axesOf)
    {
        _axesOf = axesOf;
        _logLine = Math.Log(Level / cohort.Set.GeneCount);
        _residual = trait.Values.ToArray();
        _basis = cohort.Cohort.Basis;
        _rank = _basis.Rows;
    }

    private int Dimensions => _residual.Length - _rank;

    /// <summary>The genes, in the order of their choice.</summary>
    /// <param name="shares">For each gene, see <see cref="OwnEffect.Shares"/>.</param>
    /// <param name="axisCounts">Each gene's number of axes.</param>
    public static int[] Choose(
        AxesCohort cohort,
        TraitResidual trait,
        double[] shares,
        int[] axisCounts,
        Func<int, GeneAxes> axesOf
    )
    {
        var selection = new BackgroundSelection(cohort, trait, axesOf);
        List<Candidate> candidates = [];
        for (int gene = 0; gene < shares.Length; gene++)
        {
            // Each SNP of --condition may take one of the gene's dimensions.
            int fewestAxes = Math.Max(1, axisCounts[gene] - cohort.Set.Conditions);
            if (selection.Qualifies(shares[gene], fewestAxes, residualShare: 1))
            {
                candidates.Add(new Candidate(gene, new AdjustedAxes(cohort, axesOf(gene), trait)));
            }
        }

        candidates.RemoveAll(candidate => selection.Gain(candidate, residualShare: 1) == 0);
        return selection.Choose(candidates);
    }

    private int[] Choose(List<Candidate> candidates)
    {
        List<int> chosen = [];
        while (candidates.Count > 0)
        {
            double residualShare = Vectors.SumOfSquares(_residual);
            double[] gains = [.. candidates.Select(candidate => Gain(candidate, residualShare))];
            double best = gains.Max();
            if (best == 0)
            {
                break;
            }

            int place = Array.FindIndex(gains, gain => gain >= best * (1 - Tie));
            chosen.Add(candidates[place].Gene);
            candidates.RemoveAt(place);
            Add(chosen[^1], candidates);
        }

        return [.. chosen];
    }

    // The background may not take more than half of the samples' dimensions.
    private bool Qualifies(double share, int axes, double residualShare) =>
        share >= LeastShare
        && Dimensions - axes >= _residual.Length / 2.0
        && OwnEffect.LogP(share / residualShare, axes, Dimensions) <= _logLine;

    private double Gain(Candidate candidate, double residualShare)
    {
        (double explained, int count) = candidate.Axes.Explained();
        return Qualifies(explained, count, residualShare) ? explained : 0;
    }

    private void Add(int gene, List<Candidate> candidates)
    {
        GeneAxes axes = _axesOf(gene);
        if (_rank + axes.Count > _basis.Rows)
        {
            var larger = new Matrix(_rank + axes.Count + _rank / 2, _basis.Columns);
            _basis.SliceRows(0, _rank).CopyTo(larger.SliceRows(0, _rank));
            _basis = larger;
        }

        int before = _rank;
        _rank = Background.Append(_basis, _rank, axes);
        Matrix added = _basis.SliceRows(before, _rank - before);
        double[] fitted = new double[added.Rows];
        added.Times(_residual, fitted);
        added.AddTransposedTimes(-1, fitted, _residual);
        foreach (Candidate candidate in candidates)
        {
            candidate.Axes.Remove(_axesOf(candidate.Gene), added, fitted);
        }
    }

    private sealed record Candidate(int Gene, AdjustedAxes Axes);
}
