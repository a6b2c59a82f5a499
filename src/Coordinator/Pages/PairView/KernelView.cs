using Spa3G.Coordinator.Planning;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Coordinator.Rivals;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Paper;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;

namespace Spa3G.Coordinator.Pages.PairView;

/// <summary>One pair's tests on its full kernels: the exact ones, the paper's with its fits, and the rivals.</summary>
internal sealed class KernelView
{
    /// <summary>Where the fits are expected to take longer, they are made only on request.</summary>
    public const double QuickSeconds = 10;

    private static readonly (Rival Rival, string Name)[] Rivals =
    [
        (Rival.PartialPca, "partial-pca"),
        (Rival.FullPca, "full-pca"),
        (Rival.SingleSnp, "single-snp"),
    ];

    private readonly Trait _trait;
    private readonly GeneSnps _gene1;
    private readonly GeneSnps _gene2;

    /// <param name="study">Of two genes and one trait.</param>
    public KernelView(Study study, GeneSnps gene1, GeneSnps gene2, bool related, ILinearAlgebra algebra, int threads)
    {
        _trait = study.Traits[0];
        _gene1 = gene1;
        _gene2 = gene2;
        SampleSet set = study.SampleSets[_trait.SampleSet];
        var unrelated = Cohort.Of(study, _trait.SampleSet, algebra);
        double[]? relationships = related ? Relationships.Matrix(study, set, threads) : null;
        Heritability = relationships is null ? null : FitHeritability(unrelated, relationships, threads);
        Cohort cohort = WithKinship(unrelated);
        GeneKernel kernel1 = GeneKernel.Of(study, 0, cohort)!;
        GeneKernel kernel2 = GeneKernel.Of(study, 1, cohort)!;
        var residual = new TraitResidual(cohort, _trait.Values);
        var tester = new PairTester(cohort);
        tester.Load(kernel1, kernel2);
        List<PairTest> tests =
        [
            new("overall", "exact", tester.OverallLogP(residual)),
            new("interaction", "exact", tester.InteractionLogP(residual)),
            new("gene1", "exact", kernel1.LogP(residual)),
            new("gene2", "exact", kernel2.LogP(residual)),
        ];
        if (!related)
        {
            VarianceFit nullFit = tester.FitNull(residual);
            VarianceFit fullFit = tester.FitFull(residual);
            Fits = [new("null", nullFit), new("full", fullFit)];
            ScoreTest paper = tester.OverallPaper(residual);
            tests.Add(new("overall", "paper", paper.LogP, paper.Score, paper.Scale, paper.Df));
            tests.Add(new("interaction", "paper", tester.InteractionPaperLogP(residual, nullFit)));
            Blups = fullFit.Converged && double.IsFinite(fullFit.Sigma2) ? tester.Blups(residual, fullFit) : null;
        }

        Cohort overSet = WithKinship(Cohort.Of(set.Samples.Length, set.Covariates, algebra));
        Tests = [.. tests.Concat(RivalTestsIn(overSet)).GroupBy(test => test.Hypothesis).SelectMany(group => group)];

        Cohort WithKinship(Cohort plain) =>
            Heritability is double share ? plain.WithKinship(relationships!, share) : plain;
    }

    public List<PairTest> Tests { get; }

    /// <summary>Empty under kinship.</summary>
    public List<ModelFit> Fits { get; } = [];

    /// <summary>Null without a full fit.</summary>
    public PairBlups? Blups { get; }

    /// <summary>Null without kinship.</summary>
    public double? Heritability { get; }

    /// <summary>What the pair's own work would take on one core, if no SNP of a gene repeated the others.</summary>
    public static double ExpectedSeconds(Study study, bool kinship)
    {
        SampleSet set = study.SampleSets[study.Traits[0].SampleSet];
        int samples = set.Samples.Length;
        var proxy = new WorkProxy(samples, set.Covariates.Count + 1) { HasKinshipMatrix = kinship };
        double[] ranks = Array.ConvertAll(set.VaryingSnps, snps => GeneShapes.Largest(study, snps, samples).Rank);
        double exact = proxy.ExactTest(ranks[0], ranks[1]);
        double snpPairs = proxy.ExactTest(1, 1) * set.VaryingSnps[0] * set.VaryingSnps[1];

        // Under kinship the covariance is inverted, and there are no REML fits.
        return snpPairs
            + (kinship ? exact + 2 * Math.Pow(samples, 3) / WorkProxy.PerSecond : WorkProxy.TestsInFollowUp * exact);
    }

    private double FitHeritability(Cohort cohort, double[] relationships, int threads)
    {
        var model = new PolygenicModel(relationships, cohort.SampleCount, threads);
        return model
            .ToResiduals(cohort.Basis, new TraitResidual(cohort, _trait.Values).Values.ToArray())[0]
            .Heritability;
    }

    private IEnumerable<PairTest> RivalTestsIn(Cohort cohort)
    {
        double[][] dosages1 = _gene1.Filled();
        double[][] dosages2 = _gene2.Filled();
        foreach ((Rival rival, string name) in Rivals)
        {
            RivalResult result = RivalTests.Run(rival, cohort, dosages1, dosages2, _trait.Values)[0];
            yield return Of("overall", name, result.Overall);
            yield return Of("interaction", name, result.Interaction);
        }

        static PairTest Of(string hypothesis, string method, RivalTest rival) =>
            double.IsNaN(rival.LogP)
                ? new(hypothesis, method, double.NaN)
                : new(hypothesis, method, rival.LogP, rival.Test.F, Df: rival.Test.Df, ErrorDf: rival.Test.ErrorDf);
    }
}
