using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Kernels;
using Spa3G.Worker.Screens;

namespace Spa3G.Worker.Scanning;

/// <summary>Shares of the pairs, in which each pair counts by the cost of its spectrum.</summary>
/// <param name="Loaded">Those that the screen's products leave for a second look.</param>
/// <param name="Tested">Those that the second look leaves for the exact test.</param>
public readonly record struct ScreenLeftovers(double Loaded, double Tested);

/// <summary>
/// Runs the interaction screen on some evenly spaced genes, for planning. Its bounds loosen in a small study and on
/// unlinked SNPs, and only a trial tells how much.
/// </summary>
internal static class InteractionTrial
{
    private const int FewestOnSide = 4;
    private const int MostOnSide = 32;
    private const double ShareOfPairs = 0.01;
    private const double MostBytes = 96 << 20;

    public static ScreenLeftovers Run(Study study, TraitPlan plan, ScanCosts costs, GeneShape[] shapes)
    {
        int set = study.Traits[0].SampleSet;
        var cohort = Cohort.Of(study, set, BuiltinLinearAlgebra.Best);
        var kernels = new CohortKernels(study, set, cohort);
        GeneRun[] genes = [.. TriedGenes(plan.Pairs, costs, shapes).SelectMany(gene => RunOf(gene, kernels))];
        if (genes.Length < 2 * FewestOnSide || cohort.ResidualDimensions <= 2)
        {
            return default;
        }

        GeneRun[] rows = [.. genes.Where((_, place) => place % 2 == 0)];
        GeneRun[] columns = [.. genes.Where((_, place) => place % 2 == 1)];
        var response = Response.OfTrait(0, new TraitResidual(cohort, study.Traits[0].Values), plan);
        var screen = new FallibleScreen(new InteractionScreen(SimdWidths.Best));
        var survivors = new Survivors();
        survivors.Reset(rows.Length, columns.Length, responses: 1);
        screen.LoadColumns(columns, [response], kernels, CancellationToken.None);
        screen.Mark(rows, firstColumn: 0, survivors, CancellationToken.None);

        var tester = new PairTester(cohort);
        double all = 0;
        double loaded = 0;
        double tested = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            for (int column = 0; column < columns.Length; column++)
            {
                double weight = costs.Spectrum(shapes[rows[row].First], shapes[columns[column].First]);
                all += weight;
                if (Survivors.Any(survivors.Of(row, column)))
                {
                    loaded += weight;
                    tested += SurvivesSecondLook(row, column) ? weight : 0;
                }
            }
        }

        return new ScreenLeftovers(loaded / all, tested / all);

        bool SurvivesSecondLook(int row, int column)
        {
            tester.Load(kernels[rows[row].First], kernels[columns[column].First]);
            return !screen.Discards(tester, row, column, response: 0);
        }
    }

    // The trial comes before the check of memory, so it leaves out the genes and the cohorts that would need much.
    private static int[] TriedGenes(long pairs, ScanCosts costs, GeneShape[] shapes)
    {
        int[] quick = [.. Enumerable.Range(0, shapes.Length).Where(IsQuick)];
        int most = (int)Math.Min(Math.Min(MostOnSide, quick.Length / 2), Math.Sqrt(ShareOfPairs * pairs));
        for (int side = most; side >= FewestOnSide; side--)
        {
            int[] genes = EvenSample.Of(quick, 2 * side);
            if (genes.Sum(gene => costs.ScreenBytes(shapes[gene].Rank)) <= MostBytes)
            {
                return genes;
            }
        }

        return [];

        bool IsQuick(int gene) => costs.Width(shapes[gene], shapes[gene]) <= ScanCosts.LargestQuickPair;
    }

    private static GeneRun[] RunOf(int gene, CohortKernels kernels) =>
        kernels.Find(gene) is { } kernel ? [new GeneRun(gene, kernel.Rank, kernel.Fingerprint)] : [];
}
