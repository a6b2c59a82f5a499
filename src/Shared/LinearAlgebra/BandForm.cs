namespace Spa3G.Shared.LinearAlgebra;

/// <summary>A symmetric matrix A as the band matrix B = Q'AQ, with the way into that basis and back.</summary>
public sealed class BandForm
{
    private const int PanelReflectors = 48;

    // Row i holds v of the reflector I - scale v v' that cleared it.
    private readonly Matrix _reflectors;
    private readonly double[] _scales;

    /// <param name="symmetric">It is overwritten, and kept.</param>
    /// <param name="width">
    /// The diagonals below the main one. One makes B cheapest to use. More let matrix products do the reduction, which
    /// is several times faster once A outgrows the cache.
    /// </param>
    public BandForm(Matrix symmetric, int width, int threads)
    {
        int order = symmetric.Rows;
        _reflectors = symmetric;
        _scales = new double[order];
        Width = width;
        Band = new Matrix(order, width + 1);
        if (width > 1)
        {
            new BandReduction(symmetric, Band, _scales, threads).Run();
            return;
        }

        double[] diagonal = new double[order];
        double[] offDiagonal = new double[order];
        SymmetricEigen.Tridiagonalize(symmetric, diagonal, offDiagonal, _scales, new double[order]);
        for (int i = 0; i < order; i++)
        {
            Band[i, 0] = i > 0 ? offDiagonal[i - 1] : 0;
            Band[i, 1] = diagonal[i];
        }
    }

    /// <summary>Each row of B up to its diagonal, which is the last column. Entries left of B are zero.</summary>
    public Matrix Band { get; }

    public int Width { get; }

    /// <summary>Replaces each row x with Q'x.</summary>
    public void TurnIn(Matrix rows)
    {
        for (int row = _scales.Length - 1; row >= Width; row--)
        {
            Reflect(row, rows);
        }
    }

    /// <summary>
    /// The same by matrix products, which is several times faster for many rows and rounds otherwise.
    /// </summary>
    public void TurnInByPanels(params ReadOnlySpan<Matrix> sets)
    {
        Scratch work = Scratch.OfThread;
        for (int last = _scales.Length - 1; last >= Width; last -= PanelReflectors)
        {
            using Scratch.Frame frame = work.Enter();
            Matrix panel = work.Zeros(Math.Min(PanelReflectors, last - Width + 1), last - Width + 1);
            for (int row = 0; row < panel.Rows; row++)
            {
                _reflectors.Row(last - row)[..(panel.Columns - row)].CopyTo(panel.Row(row));
            }

            Matrix overlaps = Grams.OfRows(panel, panel);
            foreach (Matrix rows in sets)
            {
                if (rows.Rows > 0)
                {
                    Reflect(panel, overlaps, last, rows.SliceColumns(0, panel.Columns));
                }
            }
        }
    }

    /// <summary>Replaces each row x with Qx.</summary>
    public void TurnBack(Matrix rows)
    {
        for (int row = Width; row < _scales.Length; row++)
        {
            Reflect(row, rows);
        }
    }

    // Reflector j takes a_j v_j from x, where a_j = scale_j (v_j'x - the sum of a_i v_j'v_i over the earlier ones).
    private void Reflect(Matrix panel, Matrix overlaps, int last, Matrix rows)
    {
        Matrix amounts = Grams.OfRows(rows, panel);
        for (int row = 0; row < rows.Rows; row++)
        {
            Span<double> ofRow = amounts.Row(row);
            for (int j = 0; j < ofRow.Length; j++)
            {
                ofRow[j] = _scales[last - j] * (ofRow[j] - Vectors.Dot(ofRow[..j], overlaps.Row(j)));
            }
        }

        BuiltinLinearAlgebra.Best.MultiplyAdd(-1, amounts, transposeA: false, panel, rows);
    }

    private void Reflect(int row, Matrix rows) =>
        SymmetricEigen.Reflect(_reflectors.Row(row)[..(row - Width + 1)], _scales[row], rows);
}
