using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Overall;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Worker.KernelScan.Kernels;

namespace Spa3G.Worker.KernelScan.Screens;

/// <summary>
/// What the overall screen needs of the genes on one side. Matrices have one row a response and one column a gene.
/// </summary>
internal sealed class GeneBounds(int count, IReadOnlyList<Response> responses)
{
    public int[] Ranks { get; } = new int[count];

    /// <summary>The eigenvalues of sqrt3 Z.</summary>
    public double[][] Spectra { get; } = new double[count][];

    /// <summary>3 |Z'r|^2.</summary>
    public Matrix Statistics { get; } = new(responses.Count, count);

    /// <summary>
    /// A pair's statistic up to which this gene's spectrum alone proves its p-value to be above the cut.
    /// </summary>
    public Matrix Criticals { get; } = new(responses.Count, count);

    public void Set(int place, GeneKernel kernel)
    {
        Ranks[place] = kernel.Rank;
        double[] spectrum = new double[kernel.Eigenvalues.Length];
        Spectra[place] = spectrum;
        Vectors.Scale(OverallTest.MainWeight, kernel.Eigenvalues, spectrum);
        for (int i = 0; i < responses.Count; i++)
        {
            Statistics[i, place] = OverallTest.MainWeight * kernel.Statistic(responses[i].Residual);
            Criticals[i, place] =
                i > 0 && responses[i].LogCut == responses[i - 1].LogCut
                    ? Criticals[i - 1, place]
                    : RatioTail.CriticalValue(
                        new Spectrum(spectrum, kernel.Cohort.ResidualDimensions),
                        responses[i].ScreenLogCut
                    );
        }
    }
}
