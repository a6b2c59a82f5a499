using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// An upper bound on |A1' diag(r) A2| from the axes as they are stored. It lacks the integer product's own rounding,
/// which grows with the root of the samples, and costs far less than the genes' exact axes.
/// </summary>
public static class StoredAxesBound
{
    // With stored axes B1 and B2, and s for the largest singular value:
    // |A1' D A2| <= |B1' D B2| + |D (A1 - B1)| s(A2) + s(D B1) |A2 - B2|.
    public static double Of(RoundedAxes first, RoundedAxes second, ReadOnlySpan<double> unitResidual, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Matrix scores = work.Zeros(first.Steps.Length, second.Steps.Length);
        Matrix gram = work.Zeros(first.Steps.Length, first.Steps.Length);
        Matrix buffer = work.Take(scores.Rows + scores.Columns, RowProducts.Stretch);
        for (int start = 0; start < unitResidual.Length; start += buffer.Columns)
        {
            int samples = Math.Min(buffer.Columns, unitResidual.Length - start);
            Matrix weighted = buffer.Slice(0, 0, scores.Rows, samples);
            Matrix plain = buffer.Slice(scores.Rows, 0, scores.Columns, samples);
            first.CopyTo(start, weighted);
            second.CopyTo(start, plain);
            RowProducts.Weigh(weighted, unitResidual[start..], weighted);
            RowProducts.Best.Add(weighted, plain, scores);
            RowProducts.Best.AddLower(weighted, gram);
        }

        Span<double> squaredStretches = work.Take(gram.Rows);
        BuiltinLinearAlgebra.Best.Eigenvalues(gram, squaredStretches);
        double ofFirst = first.WeightedError * RoundedAxes.LargestSingularValue(unitResidual.Length);
        double ofSecond = Math.Sqrt(squaredStretches[0]) * second.Error;
        return Math.Sqrt(scores.Inner(scores)) + ofFirst + 1.001 * ofSecond;
    }
}
