using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Studies;
using static Spa3G.Tests.Coordinator.Input.SmallCohort;

namespace Spa3G.Tests.Coordinator.Input.Genes;

internal sealed class GeneFormatTests : InputTest
{
    [TestCase("#N/A", true)]
    [TestCase("#REF!", true)]
    [TestCase("#NAME?", true)]
    [TestCase("#chr", false)]
    public void AFailedFormulaInTheFirstCellIsNotTakenForAHeader(string cell, bool reported)
    {
        string genes = Each(gene => $"{gene.Chromosome}\t{gene.Start}\t{gene.End}\t{gene.Name}");

        Build(Options with { Genes = Folder.Write("genes.txt", $"{cell}\t1000\t2000\tLOST\n{genes}") });

        Assert.That(Warnings.Contains("1 row that # marks as a comment"), Is.EqualTo(reported));
    }

    [TestCase("genes.gtf", "gene_id \"{0}\";")]
    [TestCase("genes.gff3", "ID={0};Name={0}")]
    public void AFeatureThatReadsAsACommentIsReported(string name, string attributes)
    {
        string genes = Each(gene => Feature(gene, "gene", gene.Start, gene.End, attributes.Replace("{0}", gene.Name)));

        Build(Options with { Genes = Folder.Write(name, "#REF!" + genes[genes.IndexOf('\t')..]) });

        Assert.That(Warnings, Does.Contain("1 row that # marks as a comment, first line 1"));
    }

    /// <summary>A file's name, its text, and the format that the log must name.</summary>
    public static IEnumerable<(string Name, string Text, string Format)> Files()
    {
        yield return ("glist", Each(gene => $"{gene.Chromosome} {gene.Start} {gene.End} {gene.Name}"), "ranges");
        yield return (
            "header.csv",
            "chr,start,end,name\n" + Each(gene => $"chr{gene.Chromosome},{gene.Start},{gene.End},{gene.Name}"),
            "ranges"
        );
        yield return (
            "from-r.csv",
            "\"\",\"gene\",\"chr\",\"start\",\"end\"\n"
                + Each(gene => $"\"7\",\"{gene.Name}\",0{gene.Chromosome},{gene.Start:0.#e+00},{gene.End}"),
            "ranges"
        );
        yield return (
            "genes.bed",
            "track name=genes\n" + Each(gene => $"chr{gene.Chromosome}\t{gene.Start - 1}\t{gene.End}\t{gene.Name}"),
            "BED"
        );
        yield return (
            "bed6.txt",
            Each(gene => $"{gene.Chromosome}\t{gene.Start - 1}\t{gene.End}\t{gene.Name}\t0\t+"),
            "BED"
        );
        yield return (
            "genes.gtf",
            "#!genome-build x\n"
                + Each(gene =>
                    Feature(
                        gene,
                        "gene",
                        gene.Start,
                        gene.End,
                        $"gene_id \"E{gene.Name}.1\"; gene_name \"{gene.Name}\";"
                    )
                ),
            "GTF"
        );
        yield return (
            "exons.gtf",
            Each(gene =>
                $"{Feature(gene, "exon", gene.End, gene.End, $"gene_id \"{gene.Name}\";")}\n"
                + $"{Feature(gene, "exon", gene.Start, gene.Start, $"gene_id \"{gene.Name}\";")}"
            ),
            "GTF"
        );
        yield return (
            "genes.gff3",
            "##gff-version 3\n"
                + Each(gene =>
                    Feature(gene, "gene", gene.Start, gene.End, $"ID=gene:E{gene.Name};Name={gene.Name};Note=5%3B a")
                    + "\n"
                    + Feature(gene, "mRNA", 1, 99_000, $"ID=t{gene.Name};Parent=gene:E{gene.Name}")
                )
                + "##FASTA\n>1\nACGT\n",
            "GFF3"
        );
        yield return (
            "NCBI.gene.loc",
            Each(gene =>
                $"{gene.Start + gene.End + gene.Chromosome}\t"
                + $"{gene.Chromosome}\t{gene.Start}\t{gene.End}\t+\t{gene.Name}"
            ),
            "MAGMA gene locations"
        );
        yield return (
            "locations.txt",
            Each(gene => $"{gene.Name} {gene.Chromosome} {gene.Start} {gene.End}"),
            "MAGMA gene locations"
        );
        yield return (
            "x.genes.annot",
            "# window_up = 0\n"
                + Each(gene =>
                    $"{gene.Name}\t{gene.Chromosome}:{gene.Start}:{gene.End}\t{string.Join('\t', gene.SnpIds)}"
                ),
            "a MAGMA annotation"
        );
        yield return ("x.SetID", SetIds(), "SNP sets");
        yield return ("sets.csv", "gene,snp\n" + SetIds().Replace('\t', ','), "SNP sets");
        yield return (
            "annotated.tsv",
            "SNP\tGene\tRemark\n"
                + Each(gene =>
                    string.Join('\n', gene.SnpIds.Select(id => $"{id.ToUpperInvariant()}\t{gene.Name}\tseen"))
                ),
            "SNP sets"
        );
        yield return ("x.set", Each(gene => $"{gene.Name}\n{Lines(gene.SnpIds)}END\n"), "a PLINK set file");
        yield return (
            "lines.set",
            Each(gene => $"{gene.Name} {string.Join(' ', gene.SnpIds)} END"),
            "a PLINK set file"
        );
        yield return (
            "x.setlist",
            Each(gene => $"{gene.Name} {gene.Chromosome} {gene.Start} {string.Join(',', gene.SnpIds)}"),
            "a regenie set list"
        );
        yield return (
            "tabs.setlist",
            Each(gene => $"{gene.Name}\t{gene.Chromosome}\t{gene.Start}\t{string.Join(',', gene.SnpIds)}"),
            "a regenie set list"
        );
    }

    private static IEnumerable<string> Names() => Files().Select(file => file.Name);

    [TestCaseSource(nameof(Names))]
    public void EachFormatIsDetectedPlainAndGzipped(string name)
    {
        (_, string text, string format) = Files().Single(file => file.Name == name);

        Build(Options with { Genes = Folder.Write(name, text) }).AssertExpectedResults();
        Assert.That(Notes, Does.Contain($"9 genes, read as {format}"));
        Assert.That(Warnings, Is.Empty);
        Build(Options with { Genes = WriteBytes(name + ".gz", Gzip(text)) }).AssertExpectedResults();
    }

    [Test]
    public void ASetFileFromPlink()
    {
        RunPlink("plink1.9", $"--make-set {Options.Genes} --write-set");

        Study study = Build(Options with { Genes = Folder["out.set"] });

        Study expected = Build(Options);
        Assert.That(
            expected.Genes.Select(gene => study.SnpIds(gene.Name)),
            Is.EqualTo(expected.Genes.Select(gene => expected.SnpIds(gene.Name)))
        );
    }

    [Test]
    public void BedStartsCountFromZeroAndTheOverrideWins()
    {
        InputOptions options = Options with { Genes = Folder.Write("g.bed", "2\t1000\t2000\tA\n3\t999\t1999\tB\n") };

        Assert.That(Build(options).Variants.Select(variant => variant.Id), Is.EqualTo((string[])["two_2", "main_1"]));
        Assert.That(
            Build(options with { GeneFormat = GeneFormat.Ranges }).SnpIds("A"),
            Is.EqualTo((string[])["two_1", "two_2"])
        );
    }

    [TestCase(0.999, 1)]
    [TestCase(1, 3)]
    public void TheWindowPadsBothSidesInclusively(double kilobases, int snps) =>
        Assert.That(
            Build(
                    Options with
                    {
                        Genes = Folder.Write("g.txt", "3 3000 3000 A\n1 1000 1000 B\n"),
                        WindowKb = kilobases,
                    }
                )
                .SnpIds("A"),
            Has.Length.EqualTo(snps)
        );

    [Test]
    public void AStartAfterItsEndIsSwapped()
    {
        Build(
                Options with
                {
                    Genes = Folder.Write(
                        "g.txt",
                        Each(gene => $"{gene.Chromosome} {gene.End} {gene.Start} {gene.Name}")
                    ),
                }
            )
            .AssertExpectedResults();

        Assert.That(Warnings, Does.Contain("swapped").And.Contain("line 2"));
    }

    [Test]
    public void OneSymbolIsKeptApartAtDistantLociAndJoinedAtNearOnes()
    {
        Study study = Build(
            Options with
            {
                Genes = Folder.Write(
                    "g.txt",
                    "3 1000 1000 A\n4 1000 2000 A\n3 5000 6000 A\n3 9000000 9001000 A\n1 1000 1000 B\n"
                ),
            }
        );

        Assert.That(study.Genes.Select(gene => gene.Name), Is.EqualTo((string[])["A@3:1000", "A@4:1000", "B"]));
        Assert.That(study.SnpIds("A@3:1000"), Is.EqualTo((string[])["main_1", "main_5", "main_6"]));
        Assert.That(Summary.DroppedGenes, Is.EqualTo((string[])["A@3:9000000"]));
    }

    [TestCase(0, "1O00")]
    [TestCase(4, "1O00")]
    [TestCase(4, "1.000")]
    [TestCase(4, "-5")]
    public void ABadPositionIsQuoted(int line, string start) =>
        AssertRefused(
            Options with
            {
                Genes = Edited("genes.txt", (row, i) => i == line ? [row[0], start, .. row[2..]] : row),
            },
            $"genes.txt, line {line + 1}",
            $"'{start}'"
        );

    [TestCase("ONE\nTWO\nMAIN\n", "no END")]
    [TestCase("a b c\nd e f\n", "--gene-format")]
    [TestCase("", "no genes")]
    [TestCase("1 1000 1000 ONE\n", "a pair needs two")]
    public void OtherFilesAreRefused(string text, string cause) =>
        AssertRefused(Options with { Genes = Folder.Write("g.txt", text) }, "g.txt", cause);

    private static string Each(Func<SmallGene, string> line) => Lines(SmallCohort.Genes.Select(line));

    private static string Feature(SmallGene gene, string type, long start, long end, string attributes) =>
        $"{gene.Chromosome}\tsource\t{type}\t{start}\t{end}\t.\t+\t.\t{attributes}";
}
