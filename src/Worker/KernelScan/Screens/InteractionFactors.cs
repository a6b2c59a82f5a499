using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Interaction;
using Spa3G.Worker.KernelScan.Kernels;

namespace Spa3G.Worker.KernelScan.Screens;

/// <summary>
/// One side of the products behind <see cref="InteractionScreen"/>. For a gene, C holds its centred principal
/// components, c the leading ones, Q an orthonormal basis of its main effects, and f = QQ'r its own fit.
/// </summary>
internal sealed class InteractionFactors(ProductSide side)
{
    public const int MostLeading = 5;

    // Further components are left out once the leading ones hold this share of a gene's variance.
    private const double LeadingShare = 0.8;

    private readonly Scratch _work = new();
    private float[] _leading = [];
    private float[] _column = [];
    private float[] _factor = [];
    private int _depth;
    private GeneRun[]? _packedRuns;

    public QuantizedColumns Basis { get; } = new(side);

    public QuantizedColumns Leading { get; } = new(side);

    /// <summary>Q o c; on the left also U o c.</summary>
    public QuantizedColumns BasisByLeading { get; } = new(side);

    /// <summary>The distinct products of c's columns less their means, the mixed ones times sqrt 2.</summary>
    public QuantizedColumns LeadingSquares { get; } = new(side);

    /// <summary>The squares among them.</summary>
    public QuantizedColumns LeadingDiagonal { get; } = new(side);

    /// <summary>The squared length of each sample's row of C.</summary>
    public QuantizedColumns SquaredNorms { get; } = new(side);

    /// <summary>For each gene, the squared lengths of the columns of c.</summary>
    public double[][] Energies { get; private set; } = [];

    /// <summary>What depends on the trait, one for each response.</summary>
    public List<ResponseFactors> Responses { get; } = [];

    /// <summary>The genes' own columns are kept, and not packed again, if the runs are the array given last.</summary>
    /// <param name="withStatistic">False leaves out what only the bound on the statistic needs.</param>
    public void Load(
        GeneRun[] runs,
        IReadOnlyList<Response> responses,
        bool withStatistic,
        CohortKernels kernels,
        CancellationToken cancellation
    )
    {
        bool packed = runs == _packedRuns;
        int rank = runs.Sum(run => run.Rank);
        _packedRuns = null;
        _depth = QuantizedColumns.Padded(kernels.Cohort.SampleCount);
        if (!packed)
        {
            Begin(runs.Length, rank, kernels.Cohort.Basis.Rows);
        }

        for (int response = 0; response < responses.Count; response++)
        {
            if (response == Responses.Count)
            {
                Responses.Add(new ResponseFactors(side));
            }

            Responses[response].Begin(kernels.Cohort.SampleCount, runs.Length, withStatistic ? rank : 0);
        }

        for (int gene = 0; gene < runs.Length; gene++)
        {
            cancellation.ThrowIfCancellationRequested();
            using Scratch.Frame frame = _work.Enter();
            GeneKernel kernel = kernels[runs[gene].First];
            Span<double> energies = _work.Take(kernel.Rank);
            Matrix components = GeneBases.CentredComponents(kernel, energies, _work);
            Matrix orthonormalizer = GeneBases.Orthonormalizer(kernel, _work).Clone();
            Matrix basis = GeneBases.MainEffects(kernel, orthonormalizer, _work);
            if (!packed)
            {
                Add(gene, components, energies, basis, kernel.Cohort);
            }

            for (int response = 0; response < responses.Count; response++)
            {
                Responses[response]
                    .Add(responses[response].Residual, gene, kernel, orthonormalizer, components, basis, _work);
            }
        }

        _packedRuns = runs;
    }

    private void Begin(int genes, int rank, int fixedEffects)
    {
        int basisColumns = rank + (side == ProductSide.Left ? genes * fixedEffects : 0);
        Energies = new double[genes][];
        Basis.Begin(_depth, genes, rank);
        Leading.Begin(_depth, genes, genes * MostLeading);
        BasisByLeading.Begin(_depth, genes, basisColumns * MostLeading);
        LeadingSquares.Begin(_depth, genes, genes * MostLeading * (MostLeading + 1) / 2);
        LeadingDiagonal.Begin(_depth, genes, genes * MostLeading);
        SquaredNorms.Begin(_depth, genes, genes);
    }

    private void Add(int gene, Matrix components, ReadOnlySpan<double> energies, Matrix basis, Cohort cohort)
    {
        int leading = 1;
        while (
            leading < Math.Min(MostLeading, energies.Length)
            && Vectors.Sum(energies[..leading]) < LeadingShare * Vectors.Sum(energies)
        )
        {
            leading++;
        }

        Energies[gene] = energies[..leading].ToArray();
        AddLeading(components.SliceRows(0, leading), energies);
        AddBasis(basis, leading, withPlain: true);
        if (side == ProductSide.Left)
        {
            AddBasis(cohort.Basis, leading, withPlain: false);
        }

        AddSquaredNorms(components);
        ReadOnlySpan<QuantizedColumns> all =
        [
            Basis,
            Leading,
            BasisByLeading,
            LeadingSquares,
            LeadingDiagonal,
            SquaredNorms,
        ];
        foreach (QuantizedColumns columns in all)
        {
            columns.EndGroup();
        }
    }

    private void AddLeading(Matrix leading, ReadOnlySpan<double> energies)
    {
        Span<float> columns = SingleColumns.Reserve(ref _leading, leading.Rows * _depth);
        Span<double> product = _work.Take(leading.Columns);
        Span<double> ones = _work.Take(leading.Columns);
        ones.Fill(1);
        for (int a = 0; a < leading.Rows; a++)
        {
            SingleColumns.Convert(leading.Row(a), columns.Slice(a * _depth, _depth));
            Leading.Add(columns.Slice(a * _depth, _depth));
            for (int b = 0; b <= a; b++)
            {
                Vectors.Multiply(leading.Row(a), leading.Row(b), product);
                if (a == b)
                {
                    Vectors.AddScaled(-energies[a] / leading.Columns, ones, product);
                    LeadingDiagonal.Add(Single(product));
                }
                else
                {
                    Vectors.Scale(Math.Sqrt(2), product, product);
                }

                LeadingSquares.Add(Single(product));
            }
        }
    }

    private void AddBasis(Matrix basis, int leading, bool withPlain)
    {
        Span<float> product = SingleColumns.Reserve(ref _factor, _depth);
        for (int row = 0; row < basis.Rows; row++)
        {
            Span<float> vector = Single(basis.Row(row));
            if (withPlain)
            {
                Basis.Add(vector);
            }

            for (int a = 0; a < leading; a++)
            {
                SingleColumns.Multiply(vector, _leading.AsSpan(a * _depth, _depth), product);
                BasisByLeading.Add(product);
            }
        }
    }

    private void AddSquaredNorms(Matrix components)
    {
        Span<double> square = _work.Take(components.Columns);
        Span<double> norms = _work.Zeros(components.Columns);
        for (int axis = 0; axis < components.Rows; axis++)
        {
            Vectors.Multiply(components.Row(axis), components.Row(axis), square);
            Vectors.AddScaled(1, square, norms);
        }

        SquaredNorms.Add(Single(norms));
    }

    private Span<float> Single(ReadOnlySpan<double> values)
    {
        Span<float> column = SingleColumns.Reserve(ref _column, _depth);
        SingleColumns.Convert(values, column);
        return column;
    }
}
