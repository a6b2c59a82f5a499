using System.Collections;
using System.IO.Hashing;
using System.Numerics;
using System.Text;
using MathNet.Numerics.Distributions;
using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Coordinator.Effects;

/// <summary>
/// Lets two cohorts see that they share samples. Each sample falls by its ID into one of some groups, with a sign, and
/// only the sign of each group's sum of terms of the score is kept. Independent cohorts agree in half of these bits.
/// </summary>
internal static class CohortSketch
{
    // One bit then says nothing of any one of them.
    private const int FewestSamplesInGroup = 7;
    private const double Chance = 1e-4;

    private static readonly int[] Sizes = [256, 64, 32];

    /// <summary>
    /// An x, so that it stays text in a spreadsheet, and hexadecimal digits; null where the samples are too few.
    /// </summary>
    /// <param name="like">Another cohort's sketch, whose size this one is to have.</param>
    public static string? Of(WorkingModel model, SnpEffect snps, string? like = null)
    {
        int groups = like is null
            ? Array.Find(Sizes, size => size * FewestSamplesInGroup <= model.Values.Length)
            : 4 * (like.Length - 1);
        if (!Sizes.Contains(groups))
        {
            return null;
        }

        using Scratch.Frame frame = Scratch.OfThread.Enter();
        Span<double> terms = snps.Terms(model.Cohort, Scratch.OfThread).Row(2);
        Vectors.Multiply(terms, model.Residual, terms);
        Vectors.Standardize(terms);
        double[] sums = new double[groups];
        for (int place = 0; place < terms.Length; place++)
        {
            string id = model.Cohort.Study.SampleIds[model.Cohort.Set.Samples[place]];
            ulong lot = XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(id));
            sums[lot % (ulong)groups] += lot >> 63 == 0 ? terms[place] : -terms[place];
        }

        byte[] bits = new byte[groups / 8];
        new BitArray(Array.ConvertAll(sums, sum => sum > 0)).CopyTo(bits, 0);
        return "x" + Convert.ToHexStringLower(bits);
    }

    /// <summary>The other allele turns every bit, so too little agreement counts too.</summary>
    public static bool Overlap(string? one, string? other)
    {
        if (
            one is null
            || other?.Length != one.Length
            || !$"{one[1..]}{other[1..]}".All(char.IsAsciiHexDigit)
            || one.Length % 2 == 0
        )
        {
            return false;
        }

        int bits = 4 * (one.Length - 1);
        int differing = Convert
            .FromHexString(one[1..])
            .Zip(Convert.FromHexString(other[1..]), (x, y) => BitOperations.PopCount((uint)(x ^ y)))
            .Sum();
        return 2 * Binomial.CDF(0.5, bits, Math.Min(differing, bits - differing)) < Chance;
    }
}
