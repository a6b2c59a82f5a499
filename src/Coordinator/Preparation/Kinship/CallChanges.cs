using System.Runtime.InteropServices;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Preparation.Kinship;

/// <summary>
/// Sums a relationship matrix over the places where a sample's genotype changes from one SNP to the next. In a cross
/// those are its few crossovers, so this takes a small part of a matrix product's work.
/// </summary>
/// <remarks>
/// With dosages g, means m and u = (g - m) / variance, a sample's row is the sum over SNPs of (its g - m) u. Summed by
/// parts, that is the sum over its changes of the change times the u of all later SNPs, less the sum of m u.
/// </remarks>
internal sealed class CallChanges(int samples)
{
    // A change costs about as much as this many calls do in a matrix product.
    private const int CallsPerChange = 16;
    private const int RowsInTask = 64;

    private readonly List<(int Snp, double Step)>[] _ofSample =
    [
        .. Enumerable.Range(0, samples).Select(_ => new List<(int, double)>()),
    ];

    /// <summary>
    /// Adds the SNPs to the upper triangle, and overwrites them; or returns false if they change too often.
    /// </summary>
    /// <param name="dosages">
    /// One row a SNP. Either way, some may come back for the other allele, with their means.
    /// </param>
    public bool TryAdd(Matrix dosages, double[] means, Matrix sums, int threads)
    {
        if (dosages.Rows == 0 || !TryList(dosages, means))
        {
            return false;
        }

        double[] common = ToLaterSums(dosages, means);
        Crew.For(threads, (samples + RowsInTask - 1) / RowsInTask, task =>
        {
            for (int sample = task * RowsInTask; sample < Math.Min(samples, (task + 1) * RowsInTask); sample++)
            {
                Span<double> row = sums.Row(sample)[sample..];
                Vectors.AddScaled(-1, common.AsSpan(sample), row);
                foreach ((int snp, double step) in _ofSample[sample])
                {
                    Vectors.AddScaled(step, dosages.Row(snp)[sample..], row);
                }
            }
        });
        return true;
    }

    // Replaces each SNP with the sum of u over it and the later ones, and returns the sum of m u.
    private static double[] ToLaterSums(Matrix dosages, double[] means)
    {
        double[] common = new double[dosages.Columns];
        double[] ones = [.. common.Select(_ => 1.0)];
        for (int snp = dosages.Rows - 1; snp >= 0; snp--)
        {
            Span<double> row = dosages.Row(snp);
            Vectors.AddScaled(-means[snp], ones, row);
            Vectors.Scale(Math.Pow(KinshipSnp.ScaleOf(means[snp]), 2), row, row);
            Vectors.AddScaled(means[snp], row, common);
            if (snp + 1 < dosages.Rows)
            {
                Vectors.AddScaled(1, dosages.Row(snp + 1), row);
            }
        }

        return common;
    }

    private bool TryList(Matrix dosages, double[] means)
    {
        Array.ForEach(_ofSample, changes => changes.Clear());
        long affordable = (long)dosages.Rows * samples / CallsPerChange;
        affordable -= List(0, new double[samples], dosages.Row(0));
        for (int snp = 1; snp < dosages.Rows && affordable >= 0; snp++)
        {
            Span<double> row = dosages.Row(snp);
            if (Vectors.Dot(row, dosages.Row(snp - 1)) < samples * means[snp] * means[snp - 1])
            {
                // The counted allele is the other parent's. The matrix is the same for either.
                means[snp] = 2 - means[snp];
                foreach (ref double dosage in row)
                {
                    dosage = 2 - dosage;
                }
            }

            affordable -= List(snp, dosages.Row(snp - 1), row);
        }

        return affordable >= 0;
    }

    // Returns how many samples change.
    private int List(int snp, ReadOnlySpan<double> before, ReadOnlySpan<double> after)
    {
        ReadOnlySpan<long> oldBits = MemoryMarshal.Cast<double, long>(before);
        ReadOnlySpan<long> newBits = MemoryMarshal.Cast<double, long>(after);
        int count = 0;
        int sample = oldBits.CommonPrefixLength(newBits);
        while (sample < samples)
        {
            _ofSample[sample].Add((snp, after[sample] - before[sample]));
            count++;
            sample += 1 + oldBits[(sample + 1)..].CommonPrefixLength(newBits[(sample + 1)..]);
        }

        return count;
    }
}
