using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>One sample set of a study, in the forms that finding its genes' axes needs. Immutable.</summary>
public sealed class AxesCohort
{
    public AxesCohort(Study study, int sampleSet)
    {
        Study = study;
        SetIndex = sampleSet;
        Set = study.SampleSets[sampleSet];

        // The built-in kernel alone, so that a run's axes do not depend on --blas.
        Cohort = Cohort.Of(study, sampleSet, BuiltinLinearAlgebra.Best);
        Outside = new byte[
            (HardCall.Bytes(study.SampleIds.Count) + Vector256<byte>.Count - 1) & -Vector256<byte>.Count
        ];
        Array.Fill(Outside, byte.MaxValue);
        foreach (int sample in Set.Samples)
        {
            Outside[sample / 4] ^= (byte)(HardCall.Zero << (2 * (sample % 4)));
        }
    }

    public Study Study { get; }

    public int SetIndex { get; }

    public SampleSet Set { get; }

    public Cohort Cohort { get; }

    public int SampleCount => Set.Samples.Length;

    /// <summary>
    /// The rows of the orthonormal basis U that are taken out of the genes: the intercept and the covariates.
    /// </summary>
    public Matrix Covariates => Cohort.Basis.SliceRows(0, Cohort.Basis.Rows - Set.Conditions);

    /// <summary>The other rows, from --condition and --polygenic. A gene's axes are not orthogonal to these.</summary>
    public Matrix Conditions => Cohort.Basis.SliceRows(Covariates.Rows, Set.Conditions);

    /// <summary>Packed calls, in whole vectors, that turn every call outside the set into the dosage 0.</summary>
    internal byte[] Outside { get; }

    public bool Varies(int gene) => Set.VaryingSnps[gene] > 0;

    /// <summary>One dosage a sample of the set, NaN where the call is missing.</summary>
    public double[] Calls(int variant)
    {
        double[] calls = new double[SampleCount];
        Read(variant, 0, calls, Scratch.OfThread);
        return calls;
    }

    /// <summary>
    /// One variant's dosages for as many of the set's samples as the span holds, from the first given.
    /// </summary>
    internal void Read(int variant, int first, Span<double> dosages, Scratch work)
    {
        ReadOnlySpan<int> samples = Set.Samples.AsSpan(first, dosages.Length);
        int start = samples[0] & ~3;
        if (samples[^1] + 1 - start == dosages.Length)
        {
            Study.Genotypes.Read(variant, start, dosages);
            return;
        }

        using Scratch.Frame frame = work.Enter();
        Span<double> stretch = work.Take(samples[^1] + 1 - start);
        Study.Genotypes.Read(variant, start, stretch);
        for (int i = 0; i < dosages.Length; i++)
        {
            dosages[i] = stretch[samples[i] - start];
        }
    }
}
