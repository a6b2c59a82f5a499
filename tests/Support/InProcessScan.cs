using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Planning;
using Spa3G.Coordinator.Preparation;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Deciding;

namespace Spa3G.Tests.Support;

/// <summary>A whole scan without a run folder.</summary>
internal sealed record InProcessScan(Study Study, ScanPlan Plan, PairRow[] Rows, TraitSample[] Samples)
{
    public long ExactTests { get; private init; }

    public static InProcessScan Of(
        Study study,
        ScanSettings settings,
        ILinearAlgebra? algebra = null,
        SimdWidth? screenWidth = null,
        double mostColumnBytes = ScanInputs.UsualColumnBytes
    )
    {
        algebra ??= BuiltinLinearAlgebra.Best;
        using var folder = new ScratchFolder();
        PlannedScan planned = ScanPlanner.Plan(study, settings, Site(folder) with { Algebra = algebra });
        using AxesFile? axes = planned.Axes is null ? null : new AxesFile(folder[RunFolder.AxesName], study);
        var inputs = new ScanInputs(study, settings, planned.Plan, algebra)
        {
            Relatedness = planned.Relatedness,
            Axes = axes,
            ScreenWidth = screenWidth ?? SimdWidths.Best,
            MostColumnBytes = mostColumnBytes,
        };
        IBlockScanner scanner = DecidingTests.Of(settings.Screen).NewScanner(inputs);
        BlockResult[] results =
        [
            .. planned
                .Plan.Blocks.AsParallel()
                .AsOrdered()
                .Select(block => scanner.Scan(block, CancellationToken.None)),
        ];
        foreach (BlockResult result in results)
        {
            Assert.That(result.Rows.SequenceEqual(InOrder(result.Rows)), "a block's rows are sorted");
        }

        return new InProcessScan(
            study,
            planned.Plan,
            InOrder(results.SelectMany(result => result.Rows)),
            [.. results.SelectMany(result => result.Samples)]
        )
        {
            ExactTests = scanner.ExactTests,
        };
    }

    public static InProcessScan Of(InputOptions inputs, ScanSettings settings, ILinearAlgebra? algebra = null)
    {
        using var folder = new ScratchFolder();
        StudyBuilder.Build(inputs, new ImportSite(folder["study"], settings.Kinship == KinshipSource.Auto));
        using StudyFile file = StudyFile.Open(folder["study"]);
        return Of(file.Study, settings, algebra);
    }

    public static PlanningSite Site(ScratchFolder folder) =>
        new(folder.Root, StudyChecksum: "", BuiltinLinearAlgebra.Best, Threads: 2, MemoryBytes: long.MaxValue);

    public static PlannedScan PlanOnly(Study study, ScanSettings settings)
    {
        using var folder = new ScratchFolder();
        return ScanPlanner.Plan(study, settings, Site(folder));
    }

    public (string, string) Names(PairRow row) => (Study.Genes[row.Gene1].Name, Study.Genes[row.Gene2].Name);

    public float[] InflationLogP(int trait) =>
        [.. Samples.Where(sample => sample.Trait == trait).SelectMany(sample => sample.InflationLogP)];

    public double[] PermutationMinLogP(int trait) =>
        Samples
            .Where(sample => sample.Trait == trait)
            .Select(sample => sample.PermutationMinLogP)
            .Aggregate((x, y) => [.. x.Zip(y, Math.Min)]);

    private static PairRow[] InOrder(IEnumerable<PairRow> rows) =>
        [.. rows.OrderBy(row => (row.Trait, row.Gene1, row.Gene2))];
}
