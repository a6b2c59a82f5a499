using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Preparation;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Pages.PairView;

/// <summary>One pair's robust test, as a scan of all the study's genes gives it.</summary>
/// <param name="Threshold">The significance threshold.</param>
/// <param name="Scope">The pairs that it corrects for, in words.</param>
internal sealed record RobustView(
    PairRow Row,
    double Threshold,
    string Scope,
    string[] BackgroundGenes,
    WorkingModel Model,
    PolygenicFit? Kinship,
    List<string> Warnings,
    OmnibusView Omnibus
)
{
    /// <summary>1 without kinship.</summary>
    public required double VarianceRatio { get; init; }

    /// <summary>Null unless a curve has refuted either test.</summary>
    public required CurvePoint[]? Curve { get; init; }

    /// <summary>Of the heritability.</summary>
    public string Basis => HeritabilityBasis.Of(BackgroundGenes.Length, Model.HasCases);

    public static RobustView Of(
        TraitModels models,
        TraitModel trait,
        GenePair pair,
        PairThresholds thresholds,
        ILinearAlgebra algebra,
        int threads
    )
    {
        Study study = trait.Cohort.Study;
        var row = new PairRow
        {
            Trait = trait.Index,
            Gene1 = pair.Gene1,
            Gene2 = pair.Gene2,
        };
        double threshold = thresholds.Bonferroni;
        var tester = new VerdictTester(models, algebra);
        row.LogPScreen = tester.ScreenLogP(trait, row.Genes, trait.Fit.Response);
        PairFit fit = tester.Test(trait, ref row);
        tester.Judge(trait, fit, threshold, threshold, ref row);
        SignalChecks checks = models.ChecksOf(trait, threads);
        CheckOutcome outcome = tester.Check(trait, checks, row, threshold, threshold);
        row = row.AfterChecks(outcome.Refutation);
        string[] background = [.. trait.Fit.BackgroundGenes.Select(gene => study.Genes[gene].Name)];
        var model = WorkingModel.Of(models, trait.Index);
        var omnibus = OmnibusView.Of(models, model, checks, row, thresholds, algebra);
        return new RobustView(
            row,
            threshold,
            thresholds.Scope,
            background,
            model,
            trait.Fit.Kinship,
            WarningsOf(trait, row),
            omnibus
        )
        {
            VarianceRatio = trait.Fit.Response.VarianceRatio,
            Curve = omnibus.Curve ?? outcome.Curve,
        };
    }

    public IEnumerable<PairTest> Tests() =>
        [
            new("interaction", "screen", Row.LogPScreen),
            new("interaction", "model", Row.LogPModel),
            new("interaction", "robust", Row.LogPRobust),
            new("interaction", "rank", Row.LogPRank),
        ];

    /// <summary>The verdict, and what it means.</summary>
    public string Sentences() =>
        double.IsNaN(Row.LogPModel)
            ? "The robust test could not be run on this pair. That is no evidence against an interaction."
            : $"The robust test gives p_robust {NumberText.ShortP(Row.LogPRobust)}. "
                + $"The verdict is {Verdicts.WithReason(Row)}, "
                + $"at the threshold {NumberText.ShortP(Math.Log(Threshold))} "
                + $"{Scope}. {Verdicts.Explanation(Row)}";

    private static List<string> WarningsOf(TraitModel trait, PairRow row)
    {
        Study study = trait.Cohort.Study;
        string[] withoutAxes =
        [
            .. new[] { row.Gene1, row.Gene2 }
                .Where(gene => trait.Axes[gene].Count == 0)
                .Select(gene => study.Genes[gene].Name),
        ];
        List<string> warnings = withoutAxes.Length > 0 ? [AxesWarnings.WithoutAxes(withoutAxes)] : [];
        if (Separation.Afflicts(trait.Fit))
        {
            warnings.Add(Separation.Warning(study, trait.Trait, trait.Fit));
        }

        warnings.AddRange(KinshipModels.Warnings([(trait.Trait, trait.Fit)]));
        return warnings;
    }
}
