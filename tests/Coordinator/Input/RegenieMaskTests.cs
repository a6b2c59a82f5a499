using System.Text.RegularExpressions;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Input;

[Parallelizable(ParallelScope.All)]
internal sealed class RegenieMaskTests
{
    [TestCase("mask-alt-major", "M1", 38, 1.36e-3, "the common one: variants 1:2000:G:A, 1:5000:G:A")]
    [TestCase("mask-five-columns", "M1", 40, 5.27e-9, "the categories, in column 3, are")]
    [TestCase("mask-inclusive-bound", "M1", 40, 6.47e-7, "of at most 0.01")]
    [TestCase("mask-semicolon", "coding", 40, 5.27e-9, "48 annotations matched")]
    [TestCase("mask-unmatched", "M1", 40, 5.27e-9, "48 annotations matched")]
    [TestCase("mask-compound-category", "M1", 28, 9.09e-10, "'missense&splice_region'")]
    public void TheFilesMeanWhatTheyMeanToRegenie(string name, string mask, int variants, double p, string told)
    {
        using var folder = new CaseFolder(name);

        folder.Run().Succeeded();

        Assert.That(folder.Log, Does.Contain($"hold {variants} variants").And.Contain(told));
        Assert.That(folder.InteractionOf($"INTA.{mask}", $"INTB.{mask}"), Is.EqualTo(p).Within(0.5).Percent);
    }

    [Test]
    public void AFileThatCountsRefGivesTheSameMasks()
    {
        using var folder = new CaseFolder("mask-alt-major");
        string[] expected = folder.Results();
        string[] sites = [.. File.ReadLines(folder.Files["annotations.txt"]).Select(line => line.Split('\t')[0])];
        foreach (string name in (string[])["exome.vcf", "sets.txt", "annotations.txt"])
        {
            folder.Edit(name, text =>
                sites
                    .Index()
                    .Aggregate(text, (done, site) => Regex.Replace(done, $"(?<![0-9]){site.Item}", $"rs{site.Index}"))
            );
        }

        Cli.Run(
                Cli.StartInfo(
                    Prerequisite.Program("plink2"),
                    "--vcf",
                    folder.Files["exome.vcf"],
                    "--export",
                    "A",
                    "--memory",
                    "640",
                    "--out",
                    folder.Files["counts"]
                )
            )
            .Succeeded();

        Assert.That(folder.Results("--vcf exome.vcf", "--geno-table counts.raw"), Is.EqualTo(expected));
    }

    [TestCase("masks.txt", "LoF,missense", "LoF;missense")]
    [TestCase("masks.txt", "LoF,missense", "LOF,MISSENSE")]
    [TestCase("masks.txt", "M1\tLoF,missense", "sep=;\nM1;LoF;missense\n;;")]
    [TestCase("annotations.txt", "\n", "\t\n")]
    [TestCase("annotations.txt", "\n", "\tchecked\n")]
    [TestCase("annotations.txt", "\t", ",")]
    public void OrdinaryWaysToSaveThemChangeNothing(string file, string text, string changed)
    {
        using var folder = new CaseFolder("mask-inclusive-bound");
        string[] expected = folder.Results();
        folder.Edit(file, content => content.Replace(text, changed));

        Assert.That(folder.Results(), Is.EqualTo(expected));
    }

    [Test]
    public void AHeaderMayPutTheColumnsInAnyOrder()
    {
        using var folder = new CaseFolder("mask-inclusive-bound");
        string[] expected = folder.Results();
        folder.Edit("annotations.txt", text =>
            "category,gene,variant\n"
            + string.Join('\n', text.Split('\n').Select(line => string.Join(',', line.Split('\t').Reverse())))
        );

        Assert.That(folder.Results(), Is.EqualTo(expected));
    }

    [Test]
    public void StrayAnnotationsAndSpellingsAreNamed()
    {
        using var folder = new CaseFolder("mask-inclusive-bound");
        folder.Edit("annotations.txt", text =>
            text.Replace("1:1000:G:A\tINTA\tLoF", "1:1000:G:A\tINTA\tlof") + "9:9:G:A\tINTA\tLoF\n"
        );

        folder.Run().Succeeded();

        Assert.That(
            folder.Log,
            Does.Contain("lof / LoF").And.Contain("variant 9:9:G:A").And.Contain("hold 39 variants")
        );
    }
}
