using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Partners;

/// <summary>One gene's tests against a partner. Each p-value is a logarithm, and NaN where there is none.</summary>
/// <param name="Variant">The best tag's place in the study.</param>
/// <param name="Level">The partner's tag that goes with it.</param>
/// <param name="Components">The p_model of the components alone, from which the inflation is taken.</param>
/// <param name="Relatives">The components' p in the model of the relatives' shared response.</param>
public readonly record struct PartnerScores(
    int Variant,
    int Level,
    double Model,
    double Robust,
    double Axes,
    double Snps,
    double Rank,
    double Components,
    double Relatives
)
{
    public static PartnerScores None =>
        new(-1, 0, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);

    public Verdict Verdict { get; init; }

    public Reason Reason { get; init; }
}

/// <summary>
/// The omnibus test, the verdict and the checks of any gene against one partner. Many threads may use it at once.
/// </summary>
public sealed class PartnerTest
{
    private readonly CohortAxes _axes;
    private readonly Trait _trait;
    private readonly Background _plain;
    private readonly RobustTrait _plainFit;
    private readonly SignalChecks _checks;

    /// <param name="plain">
    /// The trait's fixed effects. They hold the partner but not its square, in which a curve shows best.
    /// </param>
    /// <param name="fit">After those.</param>
    /// <param name="leads">The trait's lead genes.</param>
    public PartnerTest(
        CohortAxes axes,
        Trait trait,
        RobustTrait fit,
        Background plain,
        Partner partner,
        Func<int[]> leads
    )
    {
        _axes = axes;
        _trait = trait;
        _plain = plain;
        _plainFit = fit;
        _checks = new SignalChecks(axes, trait, fit, plain, new(() => new AncestrySnps(axes.Cohort)), leads);
        Partner = partner;
        FixedEffects = new Background(plain, partner.Terms(axes.Cohort.Covariates));
        Fit = fit.After(FixedEffects);
    }

    public Partner Partner { get; }

    /// <summary>With the partner's <see cref="Partner.Terms"/>.</summary>
    public Background FixedEffects { get; }

    public RobustTrait Fit { get; }

    /// <param name="relatives">Null for unrelated samples.</param>
    public PartnerScores Test(int gene, double threshold, SharedResponse? relatives, PairWorkspace workspace)
    {
        using Scratch.Frame frame = Scratch.OfThread.Enter();
        GeneAxes own = _axes.Recipe(gene).ExpandIn(_axes.Cohort, Scratch.OfThread);
        TagSnps tags = TagSnps.Of(_axes.Cohort, own)!;
        (PairScores ofAxes, OmnibusScores both) = Score(own, tags, FixedEffects, Fit.Response, workspace);
        if (both.Tags is not var (tag, level) || double.IsNaN(both.LogPModel))
        {
            return PartnerScores.None;
        }

        (double axes, double snps, double robust) = both.RobustLogP();
        (double sharedAxes, double floor) = relatives?.LogP(own, tags) ?? (double.NaN, double.NegativeInfinity);
        double model = Math.Max(both.LogPModel, floor);
        double rank =
            model <= Math.Log(threshold)
                ? both.RankLogP(_trait, Fit, OmnibusScores.SnpsDecide(axes, snps, both.SnpPairs))
                : double.NaN;
        var scores = new PartnerScores(
            tags.VariantOf(tag),
            level,
            model,
            Math.Max(robust, floor),
            axes,
            snps,
            rank,
            ofAxes.LogPModel,
            sharedAxes
        );

        Verdict verdict = VerdictRule.Of((model, scores.Robust, rank), IsLinked, threshold, threshold);
        Reason reason = verdict == Verdict.Supported ? Check() : verdict.FirstReason();
        return scores with { Verdict = verdict == Verdict.Supported ? reason.ToVerdict() : verdict, Reason = reason };

        bool IsLinked() => GeneLinkage.LogDependence(own, Partner.Axes) <= Math.Log(threshold);

        Reason Check()
        {
            Matrix sides = PairSides.RowsOf(
                (own.Rows, tags, tag),
                (Partner.Axes.Rows, Partner, level),
                ofAxes.Residual.Row(0)
            );
            return _checks.Check(gene, new PairSides(sides, []), HoldsGiven);
        }

        bool HoldsGiven(Matrix terms)
        {
            var enlarged = new Background(_plain, terms);
            double logP = Score(own, tags, enlarged, _plainFit.Response.After(enlarged), workspace).Both.LogPModel;
            return logP <= Math.Log(SignalChecks.NeededP(threshold, threshold));
        }
    }

    private (PairScores OfAxes, OmnibusScores Both) Score(
        GeneAxes gene,
        TagSnps tags,
        Background fixedEffects,
        RobustResponse response,
        PairWorkspace workspace
    )
    {
        var pair = new RobustPair(fixedEffects, gene.Rows, Partner.Axes.Rows, workspace);
        PairScores scores = pair.Fit(response);
        return (scores, new OmnibusScores(pair, scores, response, tags, Partner));
    }
}
