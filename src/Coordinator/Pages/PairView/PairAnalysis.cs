using Spa3G.Coordinator.Effects;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Paper;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Pages.PairView;

/// <param name="Hypothesis">overall, interaction, gene1 or gene2.</param>
internal sealed record PairTest(
    string Hypothesis,
    string Method,
    double LogP,
    double Statistic = double.NaN,
    double Scale = double.NaN,
    double Df = double.NaN,
    double ErrorDf = double.NaN
);

internal sealed record ModelFit(string Name, VarianceFit Fit);

/// <summary>
/// A sample's trait value, and its predicted main effects and interaction; those are NaN without a full fit.
/// </summary>
internal sealed record SampleEffects(string Id, double Value, double M1, double M2, double M12);

/// <summary>Everything that can be said of a study of two genes and one trait.</summary>
internal sealed class PairAnalysis
{
    /// <param name="withKernels">False leaves out the tests and fits on the genes' full kernels.</param>
    public PairAnalysis(
        Study study,
        RobustView robust,
        PairQuestions questions,
        bool withKernels,
        ILinearAlgebra algebra,
        int threads
    )
    {
        Trait = study.Traits[0];
        Robust = robust;
        FollowsOmnibus = questions.FollowsOmnibus;
        var cohort = new AxesCohort(study, Trait.SampleSet);
        Gene1 = GeneSnps.Of(cohort, 0);
        Gene2 = GeneSnps.Of(cohort, 1);
        SharedSnps = Gene1.Set.Variants.Intersect(Gene2.Set.Variants).Count();
        MaxR2 = SnpProducts.MaxR2(cohort, Gene1.Set, Gene2.Set, Scratch.OfThread);

        WorkingModel model = robust.Model with { Cohort = cohort };
        KernelView? kernels = withKernels
            ? new KernelView(study, Gene1, Gene2, related: robust.Kinship is not null, algebra, threads)
            : null;
        HasKernels = withKernels;
        KernelHeritability = kernels?.Heritability;
        Tests = [.. kernels?.Tests ?? [], .. robust.Tests()];
        Fits = kernels?.Fits ?? [];
        SnpPairs = new SnpPairRanking(model, Gene1, Gene2, threads);
        Chosen = new ChosenSnps(model, Gene1, Gene2, PlacesOfBest(questions), questions);
        PairBlups? blups = kernels?.Blups;
        Samples =
        [
            .. cohort.Set.Samples.Select(
                (sample, i) =>
                    new SampleEffects(
                        study.SampleIds[sample],
                        Trait.Values[i],
                        blups?.M1[i] ?? double.NaN,
                        blups?.M2[i] ?? double.NaN,
                        blups?.M12[i] ?? double.NaN
                    )
            ),
        ];
    }

    public Trait Trait { get; }

    public RobustView Robust { get; }

    /// <inheritdoc cref="PairQuestions.FollowsOmnibus"/>
    public bool FollowsOmnibus { get; }

    /// <summary>The verdict, and the test that gives it.</summary>
    public string Finding => FollowsOmnibus ? Robust.Omnibus.Sentences() : Robust.Sentences();

    /// <summary>What another kind of scan would say.</summary>
    public string OtherFinding =>
        FollowsOmnibus
            ? $"Under --screen robust: {Robust.Sentences()}"
            : $"Under --screen omnibus: {Robust.Omnibus.Sentences()}";

    /// <summary>
    /// That of the tests on the full kernels, which have no background; null without them or kinship.
    /// </summary>
    public double? KernelHeritability { get; }

    public GeneSnps Gene1 { get; }

    public GeneSnps Gene2 { get; }

    public int SharedSnps { get; }

    public double MaxR2 { get; }

    public bool HasKernels { get; }

    public List<PairTest> Tests { get; }

    /// <summary>Empty under kinship, or without the kernels.</summary>
    public List<ModelFit> Fits { get; }

    public List<SampleEffects> Samples { get; }

    public SnpPairRanking SnpPairs { get; }

    public ChosenSnps Chosen { get; }

    public SnpSite[] SitesOf(SnpPair pair) => [Gene1.Snps[pair.Test.First], Gene2.Snps[pair.Test.Second]];

    // The SNP pair that the scan's own tables name.
    private (int First, int Second) PlacesOfBest(PairQuestions questions) =>
        questions.ShowsTags && Robust.Omnibus.Tags is [var first, var second]
            ? (Gene1.Find(first.Name), Gene2.Find(second.Name))
            : (SnpPairs.Best[0].Test.First, SnpPairs.Best[0].Test.Second);
}
