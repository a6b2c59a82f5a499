using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Worker.Omnibus;

/// <summary>
/// A <see cref="VerdictTester"/> that also tests the best SNP pair, and reports the combined p-values.
/// </summary>
public sealed class OmnibusVerdictTester(TraitModels models, ILinearAlgebra algebra) : VerdictTester(models, algebra)
{
    public override bool Keeps(TraitModel trait, TraitPlan plan, ref PairRow row, out PairFit? fit)
    {
        fit = Fit(trait, row.Genes, trait.Fit.Response);
        return plan.Keeps(fit.LogPModel);
    }

    protected override PairFit Fit(TraitModel trait, GenePair genes, RobustResponse response)
    {
        RobustPair pair = PairOf(trait, genes);
        PairScores scores = pair.Fit(response);
        (GeneAxes first, GeneAxes second) = AxesOf(trait, genes);
        (TagSnps? tags1, TagSnps? tags2) = (TagSnps.Of(trait.Cohort, first), TagSnps.Of(trait.Cohort, second));
        var both = new OmnibusScores(pair, scores, response, tags1, tags2);
        (int, int) variants = both.Tags is var (tag1, tag2)
            ? (tags1!.VariantOf(tag1), tags2!.VariantOf(tag2))
            : (-1, -1);
        return new OmnibusFit(pair, scores, both, variants);
    }

    private protected override bool PassesScreen(ScreenTarget target, GenePair genes) => true;

    private sealed class OmnibusFit(RobustPair pair, PairScores scores, OmnibusScores both, (int, int) variants)
        : PairFit(pair, scores)
    {
        public override double LogPModel => both.LogPModel;

        public override void Report(ref PairRow row)
        {
            row.SnpPairs = int.CreateSaturating(both.SnpPairs);
            (row.Tag1, row.Tag2) = variants;
            row.LogPModel = both.LogPModel;
            (row.LogPAxes, row.LogPSnps, row.LogPRobust) = both.RobustLogP();
        }

        public override double RankLogP(TraitModel trait, in PairRow row) =>
            both.RankLogP(trait.Trait, trait.Fit, OmnibusScores.SnpsDecide(row.LogPAxes, row.LogPSnps, row.SnpPairs));
    }
}
