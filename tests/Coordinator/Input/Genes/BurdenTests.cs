using System.Text.Json;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using static Spa3G.Tests.Coordinator.Input.InputCases;
using static Spa3G.Tests.Coordinator.Input.SmallCohort;

namespace Spa3G.Tests.Coordinator.Input.Genes;

internal sealed class BurdenTests : InputTest
{
    [TestCase(false)]
    [TestCase(true)]
    public void ABurdenIsTheLargestCountOfARareMinorAllele(bool imputed)
    {
        var exomes = new Exomes(Folder, 500, seed: 1, imputed);

        Study study = Build(Parse(exomes.Arguments));

        Assert.That(
            study.Genes.Select(gene => gene.Name),
            Is.EqualTo(Enumerable.Range(0, 6).Select(gene => $"G{gene}.all"))
        );
        Assert.That(
            study.Genes.Select(gene => study.Dosages(gene.Variants.Single())),
            Is.EqualTo(study.Genes.Select((_, gene) => exomes.Burden(gene, _ => true)))
        );
        Assert.That(Directory.GetFiles(Folder.Root, ".spa3g-scratch-*"), Is.Empty);
    }

    [TestCase("ranges")]
    [TestCase("annotations alone")]
    [TestCase("saige")]
    public void EachMaskIsAUnitOfItsOwn(string genes)
    {
        var exomes = new Exomes(Folder, 500, seed: 2);
        IEnumerable<int> places = Enumerable.Range(0, 8);
        IEnumerable<string> groups = Enumerable
            .Range(0, 6)
            .SelectMany(gene =>
                (string[])
                    [
                        $"G{gene} var {string.Join(' ', places.Select(place => Exomes.IdOf(gene, place)))}",
                        $"G{gene} anno {string.Join(' ', places.Select(Exomes.CategoryOf))}",
                    ]
            );
        InputOptions options = Parse(exomes.Arguments) with
        {
            Genes =
                genes == "saige" ? Folder.Write("groups.txt", Lines(groups))
                : genes == "ranges" ? exomes.Ranges
                : null,
            Annotations = genes == "saige" ? null : Folder.Write("anno.txt", Exomes.Annotations()),
        };

        Study byCategory = Build(options);
        Study byMask = Build(
            options with
            {
                Masks = Folder.Write("masks.txt", "M1\tlof\nM2,\"lof,missense,splice\"\n"),
            }
        );

        Assert.That(
            Unit(byCategory, "G3.missense"),
            Is.EqualTo(exomes.MaskedBurden(3, place => place is >= 2 and < 5))
        );
        Assert.That(Unit(byCategory, "G3.synonymous"), Is.EqualTo(exomes.MaskedBurden(3, place => place == 5)));
        Assert.That(Unit(byMask, "G4.M2"), Is.EqualTo(exomes.MaskedBurden(4, place => place < 5)));
        Assert.That(byMask.PairCount(byMask.SampleSets[0]), Is.EqualTo(12 * 11 / 2 - 6));
        AssertWarned("splice, which no variant has");
    }

    [Test]
    public void BurdensAreThoseThatRegenieBuilds()
    {
        string example = TestPaths.PublicData("formats", "regenie", "example_3chr.bed")[..^4];
        string[] samples = [.. File.ReadLines(example + ".fam").Select(line => line.Split(' ', '\t')[1])];
        var options = new InputOptions
        {
            Pheno = Folder.Write("y.txt", Lines(["IID y", .. samples.Select((id, i) => $"{id} {i % 17}")])),

            // regenie's example removes these before it takes frequencies.
            Remove = Folder.Write("remove.txt", Lines(["35", "77", "100", "136", "204", "474"])),
        };

        Study ours = Build(
            options with
            {
                Bfiles = [example],
                Genes = example + ".setlist",
                Annotations = example + ".annotations",
                Masks = example + ".masks",
                Burden = 0.2,
            }
        );
        Study theirs = Build(options with { Bfiles = [example + "_masks"], Windows = 1000 });

        Assert.That(theirs.Variants.Select(mask => mask.Id), Is.EqualTo((string[])["SET1.M1.0.2", "SET2.M2.0.2"]));
        Assert.That(Unit(ours, "SET1.M1"), Is.EqualTo(theirs.Dosages(0)));
        Assert.That(Unit(ours, "SET2.M2"), Is.EqualTo(theirs.Dosages(1)));
    }

    [TestCase("omnibus")]
    [TestCase("robust")]
    [TestCase("overall")]
    public void AScanPairsEveryTwoUnitsButThoseOfOneGene(string screen)
    {
        var exomes = new Exomes(Folder, 300, seed: 3);
        string[] masks =
        [
            "--anno-file",
            Folder.Write("anno.txt", Exomes.Annotations()),
            "--mask-def",
            Folder.Write("m.txt", "M1 lof\nM2 lof\n"),
        ];

        Cli.Run([
                "scan",
                .. exomes.Arguments,
                .. masks,
                "--with-common",
                "--screen",
                screen,
                "--keep-p",
                "1",
                "--block-genes",
                "4",
                "--out",
                Folder["out"],
            ])
            .Succeeded();

        List<TsvRow> rows = Tsv.Parse(Cli.Run("export", Folder["out"]).Succeeded().Output);
        using var summary = JsonDocument.Parse(File.ReadAllText(Folder["out/summary.json"]));
        Assert.That(rows, Has.Count.EqualTo(18 * 17 / 2 - 6 * 3));
        Assert.That(
            summary.RootElement.GetProperty("traits")[0].GetProperty("pairs").GetInt32(),
            Is.EqualTo(rows.Count)
        );
        Assert.That(rows.Where(row => row["gene1"][..2] == row["gene2"][..2]), Is.Empty);
        Assert.That(
            rows.Where(row => row["gene1"] == "G0").Select(row => row.Number("snps1")),
            Is.Not.Empty.And.All.EqualTo(2)
        );
    }

    [Test]
    public void APlantedInteractionIsFoundWithItsDoubleCarriersAndReplicates()
    {
        var first = new Exomes(Folder, 3000, seed: 4);
        var second = new Exomes(Folder, 3000, seed: 5);

        Cli.Run(["scan", .. first.Arguments, "--screen", "omnibus", "--out", Folder["out"]]).Succeeded();
        Cli.Run(["replicate", Folder["out/signals.tsv"], .. second.Arguments, "--out", Folder["again"]]).Succeeded();

        int both = first.Burden(0, _ => true).Zip(first.Burden(1, _ => true)).Count(one => one is (> 0, > 0));
        foreach (
            TsvRow best in ((string[])["hits", "loci", "signals"]).Select(table =>
                Tsv.Read(Folder[$"out/{table}.tsv"])[0]
            )
        )
        {
            Assert.That(
                (best.Genes, best["verdict"], best.Number("double_carriers")),
                Is.EqualTo((("G0.all", "G1.all"), "supported", both))
            );
        }

        Assert.That(Tsv.Read(Folder["again/replication.tsv"])[0].Number("effect"), Is.EqualTo(3).Within(1));
        Assert.That(File.ReadAllText(Folder["out/report.html"]), Does.Contain("largest count of a minor allele"));
    }

    [Test]
    public void ListsNameAGeneForAllItsUnitsOrOneUnit()
    {
        var exomes = new Exomes(Folder, 300, seed: 6);
        InputOptions options = Parse(exomes.Arguments) with { WithCommon = true };

        Assert.That(
            Build(options with { Pairs = Folder.Write("pairs.txt", "G0 G1\nG2.all G3.all\nG4 G4\n") }).Pairs,
            Has.Count.EqualTo(5)
        );
        Assert.That(
            Build(options with { FocusGenes = Folder.Write("focus.txt", "G0\n") }).Pairs,
            Has.Count.EqualTo(2 * 10)
        );
        Assert.That(
            Build(options with { OnlyGenes = ["G0", "G1.all"] }).Genes.Select(gene => gene.IsBurden),
            Is.EqualTo((bool[])[false, true])
        );
        AssertRefused(options with { OnlyGenes = ["G0", "G0.all"] }, "units of one gene");
    }

    [Test]
    public void AGeneOfCommonVariantsAloneIsNotCalledEmpty()
    {
        InputOptions options = Parse(new Exomes(Folder, 300, seed: 8).Arguments);
        string common = $"A {Exomes.IdOf(0, 7)}\nB {Exomes.IdOf(1, 7)}\n";

        AssertRefused(options with { Genes = Folder.Write("c.setid", common) }, "holds a variant as rare as");
    }

    [Test]
    public void OptionsThatCannotGiveABurdenAreRefused()
    {
        InputOptions options = Parse(new Exomes(Folder, 100, seed: 7).Arguments);

        AssertRefused(options with { Burden = 1 }, "--burden is a minor allele frequency");
        AssertRefused(options with { Maf = 0.05 }, "--maf leaves out");
        AssertRefused(options with { Burden = 0.001 }, "no carrier of a variant as rare as 0.001");
        AssertRefused(options with { Burden = null, WithCommon = true }, "serve --burden");
        AssertRefused(options with { Masks = Folder.Write("m.txt", "M1 lof\n") }, "--anno-file");
        AssertRefused(options with { Annotations = Folder.Write("a.txt", "v0_0 BRCA1 lof\n") }, "a.txt", "'BRCA1'");
        AssertRefused(
            options with
            {
                Annotations = Folder.Write("b.txt", "v0_0 G0 lof\nv0_1 G0 lof\nv0_2 G0\n"),
            },
            "b.txt, line 3"
        );
        AssertRefused(
            options with
            {
                Genes = Folder.Write("s.txt", "G0 var v0_0 v0_1\nG0 anno lof\n"),
            },
            "2 variants",
            "1 label"
        );
    }

    private static double[] Unit(Study study, string name) =>
        study.Dosages(study.Genes.Single(gene => gene.Name == name).Variants.Single());
}
