using Spa3G.Shared.Statistics.Axes;

namespace Spa3G.Worker.Omnibus;

/// <summary>
/// A response's scores and its covariates' basis as 16-bit integers for <see cref="TagProducts"/>, over all of the
/// study's samples, and zero outside the cohort.
/// </summary>
internal sealed class RoundedScores
{
    /// <summary>
    /// With the two limits below, a weighted level fits in 16 bits, and the sum over so many samples in 32.
    /// </summary>
    public const int ChunkSamples = 1024;

    private const int LargestWeight = 511;
    private const int LargestLevel = 2 * TagLevels.PerUnit;

    public RoundedScores(AxesCohort cohort, double[] scores)
    {
        Cohort = cohort;
        Basis = new short[cohort.Covariates.Rows][];
        BasisSteps = new double[Basis.Length];
        for (int row = 0; row < Basis.Length; row++)
        {
            (Basis[row], BasisSteps[row]) = Round(cohort.Covariates.Row(row), LargestLevel);
        }

        Weights = Round(scores, LargestWeight).Entries;
        WeightSquares = Weights.Sum(weight => (double)weight * weight);
    }

    public AxesCohort Cohort { get; }

    public short[] Weights { get; }

    public double WeightSquares { get; }

    public short[][] Basis { get; }

    public double[] BasisSteps { get; }

    // Each rounding error goes on to the next sample, so that a rare disease's controls keep their sum.
    private (short[] Entries, double Step) Round(ReadOnlySpan<double> values, int largest)
    {
        double step = double.Epsilon;
        foreach (double value in values)
        {
            step = Math.Max(step, Math.Abs(value) / largest);
        }

        short[] entries = new short[Cohort.Study.SampleIds.Count + ChunkSamples];
        double owed = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double wanted = values[i] / step + owed;
            double rounded = Math.Clamp(Math.Round(wanted), -largest, largest);
            entries[Cohort.Set.Samples[i]] = (short)rounded;
            owed = wanted - rounded;
        }

        return (entries, step);
    }
}
