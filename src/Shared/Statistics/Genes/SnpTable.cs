using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Genes;

/// <summary>
/// A gene's SNPs in one cohort: missing calls filled with the mean, constant SNPs dropped, and the rest weighted.
/// </summary>
public sealed class SnpTable
{
    private const double SmallestRange = 1e-12;

    /// <param name="dosages">One row a variant and one column a genotype class. It is overwritten.</param>
    public SnpTable(
        Gene gene,
        Matrix dosages,
        double[] classSizes,
        SnpWeighting weighting,
        KernelKind kernel,
        Scratch scratch
    )
    {
        int kept = 0;
        int[] variants = new int[dosages.Rows];
        double[] weights = new double[dosages.Rows];
        Spreads = new double[dosages.Rows];
        for (int row = 0; row < dosages.Rows; row++)
        {
            if (FillMissing(dosages.Row(row), classSizes, out double mean, out Spreads[kept]))
            {
                dosages.Row(row).CopyTo(dosages.Row(kept));
                weights[kept] =
                    weighting == SnpWeighting.File
                        ? gene.Weights![row]
                        : Weight(weighting, Math.Min(mean, 2 - mean) / 2);
                variants[kept++] = gene.Variants[row];
            }
        }

        Variants = variants[..kept];
        CodesPerSnp = CodesOf(kernel);
        Codes = scratch.Take(kept * CodesPerSnp, dosages.Columns);
        Weights = new double[Codes.Rows];
        double total = Vectors.Sum(weights.AsSpan(0, kept)) * CodesPerSnp;
        for (int code = 0; code < Codes.Rows; code++)
        {
            Weights[code] = weights[code / CodesPerSnp] / total;
            Encode(dosages.Row(code / CodesPerSnp), kernel, code % CodesPerSnp, Codes.Row(code));
        }
    }

    /// <summary>The variants that vary.</summary>
    public int[] Variants { get; }

    /// <summary>
    /// Rows x such that the kernel is (1 + sum of weight * x x') / 2. The mean of a SNP's rows is its dosage minus one.
    /// </summary>
    public Matrix Codes { get; }

    public int CodesPerSnp { get; }

    /// <summary>One a row of codes; they sum to 1.</summary>
    public double[] Weights { get; }

    /// <summary>For each SNP, the length of its centred dosages.</summary>
    public double[] Spreads { get; }

    public static int CodesOf(KernelKind kernel) => kernel == KernelKind.Ibs ? 2 : 1;

    internal static double Weight(SnpWeighting weighting, double minorFrequency) =>
        weighting switch
        {
            SnpWeighting.InverseMaf => 1 / minorFrequency,
            SnpWeighting.InverseSqrtMaf => 1 / Math.Sqrt(minorFrequency),
            SnpWeighting.Beta => Math.Pow(1 - minorFrequency, 48),
            _ => 1,
        };

    // IBS, 1 - |g - g'| / 2, is allele matching on two signs a SNP: "has a first copy" and "has a second".
    private static void Encode(ReadOnlySpan<double> dosages, KernelKind kernel, int copy, Span<double> codes)
    {
        for (int i = 0; i < dosages.Length; i++)
        {
            codes[i] = kernel == KernelKind.Ibs ? 2 * Math.Clamp(dosages[i] - copy, 0, 1) - 1 : dosages[i] - 1;
        }
    }

    /// <summary>Returns whether the SNP varies. Without sizes, each dosage counts once.</summary>
    public static bool FillMissing(Span<double> dosages, ReadOnlySpan<double> sizes, out double mean, out double spread)
    {
        Span<Vector256<double>> fours = sizes.IsEmpty ? MemoryMarshal.Cast<double, Vector256<double>>(dosages) : [];
        (double sum, double called, double smallest, double largest) = Tally(fours);
        for (int i = 4 * fours.Length; i < dosages.Length; i++)
        {
            if (!double.IsNaN(dosages[i]))
            {
                double size = sizes.IsEmpty ? 1 : sizes[i];
                sum += size * dosages[i];
                called += size;
                smallest = double.MinNative(smallest, dosages[i]);
                largest = double.MaxNative(largest, dosages[i]);
            }
        }

        double centre = sum / called;
        mean = centre;
        double squares = Fill(fours, centre);
        for (int i = 4 * fours.Length; i < dosages.Length; i++)
        {
            dosages[i] = double.IsNaN(dosages[i]) ? centre : dosages[i];
            squares += (sizes.IsEmpty ? 1 : sizes[i]) * (dosages[i] - centre) * (dosages[i] - centre);
        }

        spread = Math.Sqrt(squares);
        return largest - smallest > SmallestRange;
    }

    private static (double Sum, double Called, double Smallest, double Largest) Tally(Span<Vector256<double>> fours)
    {
        Vector256<double> sums = default,
            counts = default,
            largest = default,
            smallest = Vector256.Create(2.0);
        foreach (Vector256<double> four in fours)
        {
            Vector256<double> missing = Vector256.IsNaN(four);
            sums += Vector256.AndNot(four, missing);
            counts += Vector256.AndNot(Vector256<double>.One, missing);
            largest = Vector256.MaxNative(largest, Vector256.AndNot(four, missing));
            smallest = Vector256.MinNative(smallest, Vector256.ConditionalSelect(missing, smallest, four));
        }

        return (
            Vector256.Sum(sums),
            Vector256.Sum(counts),
            Math.Min(Math.Min(smallest[0], smallest[1]), Math.Min(smallest[2], smallest[3])),
            Math.Max(Math.Max(largest[0], largest[1]), Math.Max(largest[2], largest[3]))
        );
    }

    // Returns the sum of squares about the mean.
    private static double Fill(Span<Vector256<double>> fours, double mean)
    {
        Vector256<double> means = Vector256.Create(mean);
        Vector256<double> squares = default;
        foreach (ref Vector256<double> four in fours)
        {
            four = Vector256.ConditionalSelect(Vector256.IsNaN(four), means, four);
            squares += (four - means) * (four - means);
        }

        return Vector256.Sum(squares);
    }
}
