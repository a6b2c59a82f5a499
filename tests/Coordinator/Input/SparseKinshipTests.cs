using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Input;

[Parallelizable(ParallelScope.All)]
internal sealed class SparseKinshipTests
{
    private const string Kernels = "--follow-up-p 1";
    private const string Omnibus = "--follow-up-p 1 --screen omnibus";

    [TestCase("kinship-gcta-sparse", "cohort.grm.sp", 1.80e-4)]
    [TestCase("kinship-saige-mtx", "cohort.sparseGRM.mtx", 1.80e-4)]
    [TestCase("kinship-king-table", "cohort.kin0", 1.96e-4)]
    public void ItGivesTheResultsOfTheFullMatrix(string name, string file, double p)
    {
        using var folder = new CaseFolder(name);

        Assert.That(folder.Results(file, "reference.tsv.gz"), Is.EqualTo(folder.Results()).And.All.Contain(" 240 "));
        Assert.That(folder.InteractionOf("INTA", "INTB"), Is.EqualTo(p).Within(0.5).Percent);
    }

    [TestCase("", 2, false)]
    [TestCase("a b relationship\n", 2, false)]
    [TestCase("ID1 ID2 Kinship\n", 1, false)]
    [TestCase("", 1, true)]
    public void APlainListIsReadByItsHeadingOrItsDiagonal(string header, int factor, bool withDiagonal)
    {
        using var folder = new CaseFolder("kinship-king-table");
        List<TsvRow> pairs = Tsv.Read(folder.Files["cohort.kin0"]);
        IEnumerable<string> lines = pairs.Select(row =>
            $"{row["IID2"]} {row["IID1"]} {factor * row.Number("KINSHIP")}\n"
        );
        folder.Files.Write("pairs.txt", header + string.Concat(lines) + (withDiagonal ? "s001 s001 0.5\n" : ""));

        Assert.That(folder.Results("cohort.kin0", "pairs.txt"), Is.EqualTo(folder.Results()));
    }

    // A chain of close pairs whose further relatives were cut off has negative eigenvalues.
    [TestCase(false, false)]
    [TestCase(false, true)]
    [TestCase(true, true)]
    public void IterationAgreesWithTheMatrix(bool isDisease, bool hasChain)
    {
        const int Samples = 1200;
        RandomStudy study = StudyFiles.Apart(seed: 1, Samples).WithGenes(5, GenotypeKind.Diploid, 2, 4);
        double[] ofFamily = study.Noise(0.6);
        double[] values = [.. study.Trait(0, 1, 0, 0.4).Select((value, i) => value + ofFamily[i / 4])];
        study.Traits.Add(isDisease ? Sibships.AsCases(values, 0.3) : values);
        IEnumerable<string> siblings =
            from i in Enumerable.Range(0, Samples)
            from j in Enumerable.Range(i / 4 * 4, i % 4)
            select $"s{i} s{j} 0.5\n";
        IEnumerable<string> chain = Enumerable.Range(1, hasChain ? 12 : 0).Select(family => $"s0 s{4 * family} 0.5\n");

        (double exactH2, double[] exact) = Scan("matrix");
        (double h2, double[] iterated) = Scan("iterative");

        Assert.That(exactH2, Is.InRange(0.05, 0.9));
        Assert.That(h2, Is.EqualTo(exactH2).Within(0.02));
        Assert.That(iterated, Is.EqualTo(exact).Within(0.1));

        (double, double[]) Scan(string fit)
        {
            using var scratch = new ScratchFolder();
            var files = new StudyFiles(scratch, study);
            files.ScanRobustly(
                "--kinship",
                scratch.Write("pairs.txt", string.Concat(siblings.Concat(chain))),
                "--kinship-fit",
                fit,
                "--follow-up-p",
                "1"
            );
            return (
                (double)files.Summary["heritability"]!,
                [.. files.Hits.OrderBy(row => row.Genes).Select(row => Math.Log10(row.Number("p_model")))]
            );
        }
    }

    [Test]
    public void AStudyInPlaceKeepsItsPairsToo()
    {
        using var folder = new CaseFolder("kinship-gcta-sparse");

        Assert.That(
            folder.Results(Kernels, $"{Omnibus} --in-place"),
            Is.EqualTo(folder.Results(Kernels, Omnibus, "cohort.grm.sp", "reference.tsv.gz"))
        );
    }

    [TestCase("kinship-gcta-sparse", "cohort.grm.sp", "has no diagonal entry")]
    [TestCase("kinship-saige-mtx", "cohort.sparseGRM.mtx", "where its header says 420")]
    public void ATruncatedFileIsRefused(string name, string file, string cause)
    {
        using var folder = new CaseFolder(name);
        folder.Edit(file, text => string.Join('\n', text.Split('\n')[..200]));

        folder.AssertRefused(cause);
    }

    [Test]
    public void APairWithTwoValuesIsRefused()
    {
        using var folder = new CaseFolder("kinship-king-table");
        folder.Edit("cohort.kin0", text => text + "s002\ts002\ts003\ts003\t1\t0\t0\t0.1\n");

        folder.AssertRefused("had the value 0.266 on an earlier line");
    }
}
