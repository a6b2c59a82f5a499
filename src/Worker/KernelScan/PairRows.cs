using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Paper;

namespace Spa3G.Worker.KernelScan;

/// <summary>Runs the stages on a loaded pair, and fills in its row.</summary>
internal static class PairRows
{
    /// <summary>
    /// The statistics of a kept pair. If one breaks down, the row has those before it and the status failed. The
    /// caller fills in the trait, the genes and their SNPs.
    /// </summary>
    public static PairRow Test(
        PairTester tester,
        TraitResidual trait,
        PColumn deciding,
        double decidingLogP,
        bool followUp
    )
    {
        var row = new PairRow
        {
            Status = double.IsNaN(decidingLogP) ? PairStatus.ScreenedUntestable : PairStatus.Screened,
        };
        deciding.Write(ref row, decidingLogP);
        try
        {
            AddStageOne(tester, trait, ref row);
            if (followUp)
            {
                AddStageTwo(tester, trait, ref row);
            }
        }
        catch (Exception failure) when (NumericFailure.Is(failure))
        {
            row.Status = followUp ? PairStatus.Failed : PairStatus.ScreenedFailed;
        }

        return row;
    }

    private static void AddStageOne(PairTester tester, TraitResidual trait, ref PairRow row)
    {
        row.MaxR2 = tester.MaxR2();
        ScoreTest paper = tester.OverallPaper(trait);
        row.Score = paper.Score;
        row.Scale = paper.Scale;
        row.Df = paper.Df;
        row.LogPOverallPaper = paper.LogP;
        if (double.IsNaN(row.LogPOverall))
        {
            row.LogPOverall = tester.OverallLogP(trait);
        }
    }

    private static void AddStageTwo(PairTester tester, TraitResidual trait, ref PairRow row)
    {
        if (double.IsNaN(row.LogPInteraction))
        {
            row.LogPInteraction = tester.InteractionLogP(trait);
        }

        VarianceFit nullFit = tester.FitNull(trait);
        VarianceFit fullFit = tester.FitFull(trait);
        row.LogPInteractionPaper = tester.InteractionPaperLogP(trait, nullFit);
        row.Status =
            double.IsNaN(row.LogPInteraction) ? PairStatus.Untestable
            : nullFit.Converged && fullFit.Converged ? PairStatus.Ok
            : PairStatus.NotConverged;
        if (fullFit.Converged)
        {
            row.Sigma2 = fullFit.Sigma2;
            row.Tau1 = fullFit.Tau1;
            row.Tau2 = fullFit.Tau2;
            row.Tau3 = fullFit.Tau3;
        }
    }
}
