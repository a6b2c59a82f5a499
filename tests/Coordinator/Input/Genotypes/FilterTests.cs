using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using static Spa3G.Tests.Coordinator.Input.SmallCohort;

namespace Spa3G.Tests.Coordinator.Input.Genotypes;

internal sealed class FilterTests : InputTest
{
    [Test]
    public void FiltersKeepWhatPlinkKeeps()
    {
        string keep = Folder.Write("keep.txt", Lines(Samples[20..].Select(sample => $"{sample} {sample}")));
        string remove = Folder.Write("remove.txt", Lines(Samples[200..].Select(sample => $"{sample} {sample}")));
        string extract = Folder.Write("extract.txt", Lines(Snps.Where((_, i) => i % 7 != 3).Select(snp => snp.Id)));
        RunPlink(
            "plink1.9",
            "--keep keep.txt --remove remove.txt --extract extract.txt --maf 0.2 --geno 0.025 --make-bed"
        );

        Study study = Build(Options with { Keep = keep, Remove = remove, Extract = extract, Maf = 0.2, Geno = 0.025 });

        Assert.That(
            study.Variants.Select(variant => variant.Id),
            Is.EqualTo(File.ReadLines(Folder["out.bim"]).Select(line => line.Split('\t')[1]))
        );
        Assert.That(study.SampleIds, Is.SubsetOf(Samples[20..200]));
        Assert.That(Notes, Does.Contain("--maf").And.Contain("--geno").And.Contain("--extract: 12 variants"));
    }

    [TestCase("s001\ns003\ns003\ns004\ns005\ns006\nother\n")]
    [TestCase("#IID\ns001\ns003\ns004\ns005\ns006\n")]
    [TestCase("FID,IID\nf,s001\nf,s003\nf,s004\nf,s005\nf,s006\n")]
    public void AKeepListMayHaveOneColumnOrTwo(string list) =>
        Assert.That(
            Build(Options with { Keep = Folder.Write("keep.txt", list), Traits = ["height"], Covar = null }).SampleIds,
            Is.EqualTo((string[])["s001", "s003", "s004", "s005", "s006"])
        );

    [Test]
    public void ListsThatMatchNothingAreNotPassedOver()
    {
        string list = Folder.Write("list.txt", "x1\nx2\n");

        AssertRefused(Options with { Keep = list }, "list.txt", "x1, x2");
        AssertRefused(Options with { Extract = list }, "list.txt", "x1, x2");
        Build(Options with { Remove = list });
        Assert.That(Warnings, Does.Contain("names 0 genotyped samples"));
    }

    [Test]
    public void NamesToExtractThatMatchNoVariantAreReported()
    {
        string list = Folder.Write("list.txt", Lines([.. Snps.Select(snp => snp.Id.ToUpperInvariant()), "x1", "x2"]));

        Build(Options with { Extract = list });

        Assert.That(Warnings, Does.Contain("list.txt lists what the genotypes lack: variants x1, x2."));
    }

    [Test]
    public void ASnpThatStopsVaryingIsDroppedAndItsEmptyGeneListed()
    {
        string carriers = Folder.Write("carriers.txt", Lines(Samples.Where((_, i) => Snps[0].Dosages[i] > 0)));

        Study study = Build(Options with { Remove = carriers });

        Assert.That(study.Genes.Select(gene => gene.Name), Does.Not.Contain("ONE"));
        Assert.That(Summary.DroppedGenes, Is.EqualTo((string[])["ONE"]));
        Assert.That(Notes, Does.Contain("2 variants dropped for not varying").And.Contain("no SNP that varies: ONE"));
    }

    [Test]
    public void EachSampleSetCountsItsOwnVaryingSnps()
    {
        string pheno = Edited("traits.tsv", (row, i) => [
                .. row[..3],
                i == 0 ? "noncarriers"
                : Snps[0].Dosages[i - 1] > 0 ? "NA"
                : row[2],
                i == 0 ? "again" : row[2],
            ]);

        Study study = Build(Options with { Pheno = pheno, Traits = [], AllTraits = true, Covar = null });

        Assert.That(study.Traits.Select(trait => trait.SampleSet), Is.EqualTo((int[])[0, 1, 0]));
        Assert.That(study.SampleSets.Select(set => set.VaryingSnps[0]), Is.EqualTo((int[])[1, 0]));
        Assert.That(study.SampleSets.Select(study.PairCount), Is.EqualTo((long[])[36, 28]));
    }

    [Test]
    public void VariantsOutsideGenesAreKeptOnlyOnRequest()
    {
        InputOptions options = Options with { OnlyGenes = ["TWO", "ONE"] };

        Assert.That(Build(options).Variants, Has.Count.EqualTo(3));
        Assert.That(Build(options, keepAllVariants: true).Variants, Has.Count.EqualTo(Snps.Length - 1));
    }

    [Test]
    public void LinkedFillingTakesTheConditionalMeanGivenTheCloserNeighbour()
    {
        const double gap = double.NaN;
        SmallSnp[] snps =
        [
            new("1", "weak", 500, [0, 1, 0, 1, 0, 1, 0, 1, gap]),
            new("1", "target", 1000, [0, 0, 1, 2, 2, 1, gap, gap, gap]),
            new("1", "constant", 1200, [1, 1, 1, 1, 1, 1, 1, 1, 1]),
            new("1", "strong", 1500, [0, 0, 0, 2, 2, 2, 2, gap, gap]),
            new("2", "alone", 1000, [0, 0, 0, 2, 2, 2, gap, 0, 1]),
        ];
        InputOptions options = WithVcf(Vcf(snps: snps, order: [.. Enumerable.Range(0, 9)])) with
        {
            Traits = ["height"],
            Covar = null,
            Fill = MissingCallFill.Linked,
        };

        Study study = Build(options);

        Assert.That(study.Dosages(0), Is.EqualTo((double[])[0, 0, 1, 2, 2, 1, 5 / 3.0, 1, gap]));
        Assert.That(study.Dosages(1), Is.EqualTo(snps[^1].Dosages));
    }

    [Test]
    public void LinkedFillingIsCloserToTheTruthThanTheMean()
    {
        Study truth = Build(Options with { Bfiles = [TestPaths.Small("small")] });
        Study[] filled = [Build(Options), Build(Options with { Fill = MissingCallFill.Linked })];

        double[] errors =
        [
            .. filled.Select(study =>
                Enumerable
                    .Range(0, truth.Variants.Count)
                    .Sum(variant =>
                    {
                        double mean = study.Dosages(variant).Where(double.IsFinite).Average();
                        return study
                            .Dosages(variant)
                            .Zip(truth.Dosages(variant), (ours, real) =>
                                Math.Pow((double.IsNaN(ours) ? mean : ours) - real, 2)
                            )
                            .Sum();
                    })
            ),
        ];

        Assert.That(errors[1], Is.LessThan(0.9 * errors[0]));
    }
}
