using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Statistics;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Matrix = Spa3G.Shared.LinearAlgebra.Matrix;

// Times every back end, and MathNet, on the shapes that a scan has. Arguments are paths of further BLAS libraries.

MathNet.Numerics.Control.UseSingleThread();
var random = new SeededRandom(1);
int[] sides = [20, 231];
int[] orders = [8, 120, 400];
const int depth = 1000;
const int LongRows = 5008;
const int ShortRows = 112;
const int Snps = 20;
const int RowGenes = 12;
const int ColumnGenes = 64;

Console.WriteLine(
    "| back end | A'A, 1,000 x 20 | A'A, 1,000 x 231 | eigenvalues, "
        + "order 8 | order 120 | order 400 | screen |\n|---|---|---|---|---|---|---|"
);
foreach (SimdWidth width in Enum.GetValues<SimdWidth>().Where(width => width <= SimdWidths.Best).Reverse())
{
    Report(new BuiltinLinearAlgebra(width), $"{ScreenRate(width, LongRows):F0} GOP/s");
}

foreach (string? path in args.Prepend(null))
{
    try
    {
        Report(LinearAlgebraLibrary.Open(path is null ? BlasKind.OpenBlas : BlasKind.Auto, path), "");
    }
    catch (InputException absent)
    {
        Console.Error.WriteLine(absent.Message);
    }
}

Print(
    "MathNet, managed",
    "",
    (a, c) => ToDense(a).TransposeThisAndMultiply(ToDense(a)),
    (gram, _) => ToDense(gram).Evd(Symmetricity.Symmetric)
);

Console.WriteLine("\n| samples | panels of 16 bits | rows of 16 bits | rows of bytes |\n|---|---|---|---|");
foreach (int samples in (int[])[ShortRows, LongRows])
{
    double[] rates = [ScreenRate(SimdWidths.Best, samples), RowRate<short>(samples), RowRate<byte>(samples)];
    Console.WriteLine($"| {samples:N0} | {string.Join(" | ", rates.Select(rate => $"{rate:F0} GOP/s"))} |");
}

static double RowRate<T>(int samples)
    where T : unmanaged
{
    (IntegerRows<T> left, IntegerRows<T> right) = (new(), new());
    left.Resize(RowGenes * Snps, samples);
    right.Resize(ColumnGenes * Snps, samples);
    var products = new IntegerProducts(SimdWidths.Best);
    return 2e-9
        * samples
        * left.Count
        * right.Count
        / BestSeconds(() => products.Multiply(left, right, 0, right.Count));
}

static Dense ToDense(Matrix matrix) =>
    Dense.Build.DenseOfRowMajor(matrix.Rows, matrix.Columns, matrix.Storage.ToArray());

static double BestSeconds(Action action)
{
    double best = double.MaxValue;
    for (var total = Stopwatch.StartNew(); total.Elapsed.TotalSeconds < 0.25; )
    {
        long start = Stopwatch.GetTimestamp();
        action();
        best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    return best;
}

Matrix Normal(int rows, int columns) =>
    new([.. Enumerable.Range(0, rows * columns).Select(_ => random.NextNormal())], rows, columns);

void Report(ILinearAlgebra algebra, string screen) =>
    Print(
        algebra.Name,
        screen,
        (a, c) => algebra.MultiplyAdd(1, a, transposeA: true, a, c),
        (gram, values) => algebra.Eigenvalues(gram, values)
    );

void Print(string name, string screen, Action<Matrix, Matrix> square, Action<Matrix, double[]> eigenvalues)
{
    IEnumerable<string> rates = sides.Select(side =>
    {
        Matrix a = Normal(depth, side);
        Matrix c = new(side, side);
        return $"{2e-9 * depth * side * side / BestSeconds(() => square(a, c)):F0} GFLOP/s";
    });
    IEnumerable<string> times = orders.Select(order =>
    {
        Matrix a = Normal(2 * order, order);
        Matrix gram = new(order, order);
        Matrix copy = new(order, order);
        BuiltinLinearAlgebra.Best.MultiplyAdd(1, a, transposeA: true, a, gram);
        double[] values = new double[order];
        double seconds = BestSeconds(() =>
        {
            gram.CopyTo(copy);
            eigenvalues(copy, values);
        });
        return $"{1e6 * seconds:N0} µs";
    });
    Console.WriteLine($"| {name} | {string.Join(" | ", rates.Concat(times))} | {screen} |");
}

double ScreenRate(SimdWidth width, int samples)
{
    float[] column = [.. Enumerable.Range(0, samples).Select(_ => (float)random.NextNormal())];
    QuantizedColumns left = Pack(ProductSide.Left, RowGenes);
    QuantizedColumns right = Pack(ProductSide.Right, ColumnGenes);
    ProductNorms products = new ProductNorms(width);
    Matrix bounds = new Matrix(RowGenes, ColumnGenes);
    return 2e-9
        * samples
        * Snps
        * Snps
        * RowGenes
        * ColumnGenes
        / BestSeconds(() => products.Compute(left, right, 0, bounds, CancellationToken.None));

    QuantizedColumns Pack(ProductSide side, int genes)
    {
        var packed = new QuantizedColumns(side);
        packed.Begin(samples, genes, genes * Snps);
        for (int added = 1; added <= genes * Snps; added++)
        {
            packed.Add(column);
            if (added % Snps == 0)
            {
                packed.EndGroup();
            }
        }

        return packed;
    }
}
