using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics;

namespace Spa3G.Tests.Support;

internal static class RandomMatrices
{
    /// <summary>Normal entries, inside a larger matrix so that the stride matters.</summary>
    public static Matrix Window(SeededRandom random, int rows, int columns) =>
        new Matrix(
            [.. Enumerable.Range(0, (rows + 1) * (columns + 3)).Select(_ => random.NextNormal())],
            rows + 1,
            columns + 3
        ).Slice(1, 2, rows, columns);
}
