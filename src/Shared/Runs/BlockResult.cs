namespace Spa3G.Shared.Runs;

/// <summary>What one block found: the content of one shard.</summary>
/// <param name="Rows">Sorted by trait, gene1 and gene2.</param>
/// <param name="Samples">One for each trait of the block's batch, in its order.</param>
public sealed record BlockResult(PairRow[] Rows, IReadOnlyList<TraitSample> Samples);

/// <summary>What a block knows of one trait beyond the kept rows. P-values are natural logarithms.</summary>
/// <param name="InflationLogP">
/// The deciding p-value, possibly approximate, of the block's share of the seeded sample of pairs.
/// </param>
/// <param name="PermutationMinLogP">
/// For each permutation, the block's smallest p-value, or 0 if none reached the cut.
/// </param>
public sealed record TraitSample(int Trait, float[] InflationLogP, double[] PermutationMinLogP)
{
    /// <summary>Lowers each permutation's smallest p-value so far to this block's.</summary>
    public void Lower(double[] minLogP)
    {
        for (int permutation = 0; permutation < PermutationMinLogP.Length; permutation++)
        {
            minLogP[permutation] = Math.Min(minLogP[permutation], PermutationMinLogP[permutation]);
        }
    }
}
