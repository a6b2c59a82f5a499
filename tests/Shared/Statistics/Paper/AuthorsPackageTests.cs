using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Paper;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.Statistics.Paper;

/// <summary>The paper's tests on the small cohort against SPA3G 1.0, the authors' R package.</summary>
internal sealed class AuthorsPackageTests
{
    private Comparison[] _pairs = [];

    [OneTimeSetUp]
    public void TestEveryPair()
    {
        using var folder = new ScratchFolder();
        var inputs = new InputOptions
        {
            Bfiles = [TestPaths.Small("small")],
            Genes = TestPaths.Small("genes.txt"),
            Pheno = TestPaths.Small("traits.tsv"),
            Traits = ["height"],
        };
        StudyBuilder.Build(inputs, new ImportSite(folder["study"], KeepsAllVariants: false));
        using StudyFile file = StudyFile.Open(folder["study"]);
        Study study = file.Study;
        var cohort = Cohort.Of(study, 0, BuiltinLinearAlgebra.Best);
        var trait = new TraitResidual(cohort, study.Traits[0].Values);
        var kernels = Enumerable
            .Range(0, study.Genes.Count)
            .ToDictionary(gene => study.Genes[gene].Name, gene => GeneKernel.Of(study, gene, cohort)!);
        var tester = new PairTester(cohort);
        _pairs = [.. Tsv.Read(TestPaths.Small("spa3g-1.0-plain.tsv")).Select(Compare)];

        Comparison Compare(TsvRow theirs)
        {
            tester.Load(kernels[theirs["gene1"]], kernels[theirs["gene2"]]);
            VarianceFit nullFit = tester.FitNull(trait);
            double interactionP = Math.Exp(tester.InteractionPaperLogP(trait, nullFit));
            return new Comparison(theirs, tester.OverallPaper(trait), nullFit, interactionP);
        }
    }

    [Test]
    public void TheOverallTestAgreesForEveryPair()
    {
        using IDisposable scope = Assert.EnterMultipleScope();
        Assert.That(_pairs, Has.Length.EqualTo(36));
        foreach (Comparison pair in _pairs)
        {
            AssertAgrees(pair, "score", pair.Overall.Score, 1e-13);
            AssertAgrees(pair, "scale", pair.Overall.Scale, 1e-13);
            AssertAgrees(pair, "df", pair.Overall.Df, 1e-13);
            AssertAgrees(pair, "p_overall_paper", Math.Exp(pair.Overall.LogP), 1e-12);
        }
    }

    [Test]
    public void TheInteractionTestAgreesWhereThePackagesFitEnds()
    {
        Comparison[] fitted = [.. _pairs.Where(pair => !pair.PackageFailed && !pair.PackageStalled)];
        using IDisposable scope = Assert.EnterMultipleScope();
        Assert.That(fitted, Has.Length.EqualTo(21));
        foreach (Comparison pair in fitted)
        {
            // The two searches stop at slightly different variances.
            AssertAgrees(pair, "p_interaction_paper", pair.InteractionP, 1e-5);
        }
    }

    // The package's variances are not in the file, so the two likelihoods cannot be compared.
    [Test]
    public void OurFitConvergesWhereThePackageStallsOrFails()
    {
        using IDisposable scope = Assert.EnterMultipleScope();
        Assert.That(_pairs.Count(pair => pair.PackageStalled), Is.EqualTo(14));
        Assert.That(_pairs.Count(pair => pair.PackageFailed), Is.EqualTo(1));
        foreach (Comparison pair in _pairs.Where(pair => pair.PackageStalled || pair.PackageFailed))
        {
            Assert.That(pair.NullFit.Converged, $"{pair.Theirs.Genes}");
            Assert.That(pair.InteractionP, Is.InRange(0.0, 1.0), $"{pair.Theirs.Genes}");
        }
    }

    private static void AssertAgrees(Comparison pair, string column, double ours, double relativeError) =>
        Assert.That(
            ours,
            Is.EqualTo(pair.Theirs.Number(column)).Within(100 * relativeError).Percent,
            $"{pair.Theirs.Genes} {column}"
        );

    private sealed record Comparison(TsvRow Theirs, ScoreTest Overall, VarianceFit NullFit, double InteractionP)
    {
        public bool PackageFailed => double.IsNaN(Theirs.Number("p_interaction_paper"));

        // Its search stalls once a variance reaches zero, which is harmless only if the other belongs there too.
        public bool PackageStalled => (NullFit.Tau1 == 0) != (NullFit.Tau2 == 0);
    }
}
