using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Replication;

/// <param name="LogPGuarded">Two-sided, with both SNPs' dominance terms, and without normal errors.</param>
/// <param name="Judgement">Without a verdict unless the effect is significant under the plain model.</param>
internal sealed record GuardedTest(double LogPGuarded, Judgement Judgement);

/// <summary>Gives one SNP pair of one trait the guards and the checks that a scan gives its signals.</summary>
internal sealed class SnpPairJudge(TraitModels models, TraitModel trait, int threads)
{
    private readonly SignalChecks _checks = models.ChecksOf(trait, threads);
    private readonly GeneLinkage _linkage = new(trait.Cohort.Study);

    /// <param name="genes">Null where the cohort lacks one, and only the SNPs themselves can be checked.</param>
    /// <param name="logLevel">What a two-sided p-value must reach.</param>
    public GuardedTest Test(SnpEffect snps, GenePair? genes, double logLevel)
    {
        (double model, double guarded, double ranks) = LogPs(trait, snps);

        // A guard never adds evidence.
        guarded = Math.Max(guarded, snps.Product.LogP);
        if (!(Math.Min(snps.Product.LogP, model) <= logLevel))
        {
            return new GuardedTest(guarded, new Judgement(Verdict.None.Name(), null));
        }

        // The level is loose, so an explanation counts once it takes half of the evidence, unless plenty is left.
        Reason reason =
            IsLinked(snps, genes) ? Reason.Linkage
            : !(model <= Needed(snps.Product.LogP)) ? Reason.Dominance
            : !(guarded <= logLevel) ? Reason.Variance
            : !(ranks <= Needed(model)) ? Reason.Ranks
            : genes is { } pair
                ? _checks
                    .Check(pair, terms =>
                        LogPs(models.Given(trait, terms, $"{terms.Rows} terms of {trait.Index} {pair}"), snps).Model
                        <= Needed(model)
                    )
                    .Refutation
            : Reason.None;
        return new GuardedTest(guarded, Judgement.Of(reason));

        static double Needed(double logP) => Math.Max(Math.Log(SignalChecks.LoosestP), logP / 2);
    }

    private bool IsLinked(SnpEffect snps, GenePair? genes) =>
        (genes is { } pair && _linkage.IsLinked(trait.Cohort, pair, trait.Axes[pair.Gene1], trait.Axes[pair.Gene2]))
        || SnpProducts.MaxR2(
            trait.Cohort,
            SnpEffect.SetOf(trait.Cohort, snps.FirstVariant),
            SnpEffect.SetOf(trait.Cohort, snps.SecondVariant),
            Scratch.OfThread
        ) >= GeneLinkage.AlikeR2;

    private (double Model, double Guarded, double Ranks) LogPs(TraitModel given, SnpEffect snps)
    {
        PairWorkspace workspace = PairWorkspace.OfThread;
        using Scratch.Frame frame = workspace.OfFit.Enter();
        Matrix terms = workspace.OfFit.Take(5, given.Cohort.SampleCount);
        using (Scratch.OfThread.Enter())
        {
            snps.Terms(given.Cohort, Scratch.OfThread).CopyTo(terms.SliceRows(2, 3));
        }

        Vectors.Multiply(terms.Row(2), terms.Row(2), terms.Row(0));
        Vectors.Multiply(terms.Row(3), terms.Row(3), terms.Row(1));
        RobustResponse response = given.Fit.Response;
        var product = new ProductModel(PairFixedEffects.Of(models.Background(given), workspace), terms, workspace);
        ProductScore score = product.Score(response, response.Residual);
        return (
            Calibrated(score.LogPModel),
            Calibrated(product.GuardedLogP(score)),
            Calibrated(product.RankLogP(score, given.Trait, given.Fit))
        );

        double Calibrated(double logP) => ChiSquare.Divided(logP, response.VarianceRatio);
    }
}
