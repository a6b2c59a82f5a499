using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Preparation;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Pages.PairView;

/// <summary>One pair's robust test, as a scan of all the study's genes gives it.</summary>
/// <param name="Threshold">The significance threshold, at the default alpha.</param>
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

    /// <param name="study">Of one trait and every gene, since any may belong to the background.</param>
    /// <param name="genesLeftOut">Genes that the study lacks, but that the threshold must count.</param>
    /// <param name="kinship">Null for unrelated samples.</param>
    public static RobustView Of(
        Study study,
        GenePair pair,
        int genesLeftOut,
        PolygenicModel? kinship,
        ILinearAlgebra algebra,
        int threads
    )
    {
        var models = TraitModels.OnDemand(study, _ => kinship, threads, omnibus: true);
        TraitModel trait = models.Trait(0);
        var row = new PairRow { Gene1 = pair.Gene1, Gene2 = pair.Gene2 };
        long genes = trait.Cohort.Set.GeneCount + genesLeftOut;
        long pairs = LeadThresholds.Count(study, trait.Cohort.Set, leads: [], genesLeftOut).Sum();
        double threshold = new ScanSettings().Alpha / pairs;
        string which = genesLeftOut > 0 ? "in the gene file" : "that a scan with these options tests";
        string scope = $"for the {Units.Count(pairs, "pair")} of the {genes:N0} genes {which}";

        var tester = new VerdictTester(models, algebra);
        row.LogPScreen = tester.ScreenLogP(trait, row.Genes, trait.Fit.Response);
        PairFit fit = tester.Test(trait, ref row);
        tester.Judge(trait, fit, threshold, threshold, ref row);
        SignalChecks checks = models.ChecksOf(trait, threads);
        CheckOutcome outcome = tester.Check(trait, checks, row, threshold, threshold);
        row = row.AfterChecks(outcome.Refutation);
        string[] background = [.. trait.Fit.BackgroundGenes.Select(gene => study.Genes[gene].Name)];
        var model = WorkingModel.Of(models, 0);
        var omnibus = OmnibusView.Of(models, model, checks, row.Genes, genesLeftOut, algebra);
        return new RobustView(
            row,
            threshold,
            scope,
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
            : $"The verdict is {Verdicts.WithReason(Row)}, at the threshold {NumberText.ShortP(Math.Log(Threshold))} "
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
