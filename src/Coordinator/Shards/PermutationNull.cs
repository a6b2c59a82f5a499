namespace Spa3G.Coordinator.Shards;

/// <summary>
/// The null distribution of a scan's smallest p-value, from permutations. It tests the null of no genetic effect.
/// Minima above the cut were not recorded; both answers are exact below the cut, and conservative above it.
/// </summary>
internal sealed class PermutationNull
{
    private readonly double[] _sortedMinLogP;
    private readonly double _logCut;

    /// <param name="minLogP">
    /// The natural logarithm of each permutation's smallest p-value, or 0 if it lay above the cut.
    /// </param>
    /// <param name="cut">The largest p-value that was recorded.</param>
    public PermutationNull(double[] minLogP, double cut)
    {
        _sortedMinLogP = [.. minLogP];
        Array.Sort(_sortedMinLogP);
        _logCut = Math.Log(cut);
    }

    /// <summary>
    /// The family-wise threshold: a p-value below it has an adjusted p-value of at most alpha. Zero if there are too
    /// few permutations to reach alpha.
    /// </summary>
    public double Threshold(double alpha)
    {
        int rank = Math.Min(_sortedMinLogP.Length, (int)(alpha * (_sortedMinLogP.Length + 1) + 1e-9));
        return rank == 0 ? 0 : Math.Exp(Math.Min(_sortedMinLogP[rank - 1], _logCut));
    }

    /// <summary>
    /// (1 + the permutations whose smallest p-value is as small) / (1 + all permutations); 1 above the cut.
    /// </summary>
    public double AdjustedP(double logP)
    {
        if (!(logP <= _logCut))
        {
            return double.IsNaN(logP) ? double.NaN : 1;
        }

        int asSmall = 0;
        for (int end = _sortedMinLogP.Length; asSmall < end; )
        {
            int middle = (asSmall + end) / 2;
            (asSmall, end) = _sortedMinLogP[middle] <= logP ? (middle + 1, end) : (asSmall, middle);
        }

        return (1.0 + asSmall) / (1 + _sortedMinLogP.Length);
    }
}
