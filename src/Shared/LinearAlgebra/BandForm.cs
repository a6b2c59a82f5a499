namespace Spa3G.Shared.LinearAlgebra;

/// <summary>A symmetric matrix A as the band matrix B = Q'AQ, with the way into that basis and back.</summary>
public sealed class BandForm
{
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

    public int Width => Band.Columns - 1;

    /// <summary>Replaces each row x with Q'x.</summary>
    public void TurnIn(Matrix rows)
    {
        for (int row = _scales.Length - 1; row >= Width; row--)
        {
            Reflect(row, rows);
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

    private void Reflect(int row, Matrix rows) =>
        SymmetricEigen.Reflect(_reflectors.Row(row)[..(row - Width + 1)], _scales[row], rows);
}
