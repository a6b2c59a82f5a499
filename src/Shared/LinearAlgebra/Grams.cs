namespace Spa3G.Shared.LinearAlgebra;

/// <summary>Gram matrices of tall matrices, at little more than half a product's cost.</summary>
public static class Grams
{
    private const int PanelColumns = 48;
    private const int ChunkRows = 384;

    /// <summary>
    /// The lower triangle of X' diag(factors)^2 X, or of X'X without factors, in working memory. Entries above the
    /// diagonal mean nothing.
    /// </summary>
    public static Matrix Lower(Matrix tall, ReadOnlySpan<double> factors, ILinearAlgebra algebra, Scratch work)
    {
        Matrix gram = work.Zeros(tall.Columns, tall.Columns);
        using Scratch.Frame frame = work.Enter();
        Matrix scaled = work.Take(ChunkRows, tall.Columns);
        for (int start = 0; start < tall.Rows; start += ChunkRows)
        {
            Matrix chunk = tall.SliceRows(start, Math.Min(ChunkRows, tall.Rows - start));
            if (!factors.IsEmpty)
            {
                for (int row = 0; row < chunk.Rows; row++)
                {
                    Vectors.Scale(factors[start + row], chunk.Row(row), scaled.Row(row));
                }

                chunk = scaled.SliceRows(0, chunk.Rows);
            }

            AddLower(chunk, gram, algebra);
        }

        return gram;
    }

    /// <summary>Adds X'X to the lower triangle.</summary>
    public static void AddLower(Matrix tall, Matrix gram, ILinearAlgebra algebra)
    {
        for (int column = 0; column < tall.Columns; column += PanelColumns)
        {
            int width = Math.Min(PanelColumns, tall.Columns - column);
            int height = tall.Columns - column;
            algebra.MultiplyAdd(
                1,
                tall.SliceColumns(column, height),
                transposeA: true,
                tall.SliceColumns(column, width),
                gram.Slice(column, column, height, width)
            );
        }
    }

    /// <summary>left right', for matrices that have one row a vector.</summary>
    public static Matrix OfRows(Matrix left, Matrix right)
    {
        var products = new Matrix(left.Rows, right.Rows);
        RowProducts.Best.Add(left, right, products);
        return products;
    }

    /// <summary>s' G^-1 s, over the directions whose eigenvalues are above a least one, and their number.</summary>
    public static (double Value, int Rank) InverseForm(Matrix gram, ReadOnlySpan<double> scores, double leastEigenvalue)
    {
        double[] variances = new double[scores.Length];
        Matrix directions = SymmetricEigen.Decompose(gram.Clone(), variances);
        int rank = variances.Count(variance => variance > leastEigenvalue);
        double form = 0;
        for (int direction = 0; direction < rank; direction++)
        {
            double score = Vectors.Dot(directions.Row(direction), scores);
            form += score * score / variances[direction];
        }

        return (form, rank);
    }

    /// <summary>Copies the lower triangle to the upper.</summary>
    public static void Mirror(Matrix square)
    {
        for (int row = 1; row < square.Rows; row++)
        {
            for (int column = 0; column < row; column++)
            {
                square[column, row] = square[row, column];
            }
        }
    }
}
