using System.Globalization;
using System.IO.Compression;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Input.Traits;

internal sealed class PolygenicScoreTests : InputTest
{
    private static readonly List<TsvRow> Samples = Tsv.Read(TestPaths.Small("traits.tsv"));

    // The parts of three chromosomes, whose sum is the whole prediction.
    private static readonly Func<int, double>[] Parts = [i => i % 7, i => i % 5 / 4.0, i => -(i % 11)];

    private static double[] Whole => [.. Samples.Select((_, i) => Parts.Sum(part => part(i)))];

    private static InputOptions Inputs =>
        new()
        {
            Bfiles = [TestPaths.Small("small")],
            Genes = TestPaths.Small("genes.txt"),
            Pheno = TestPaths.Small("traits.tsv"),
            Traits = ["height"],
        };

    [TestCase("height one.loco\n")]
    [TestCase("height /moved/away/one.loco\r\n\r\n")]
    [TestCase("other gone.loco\nHeight\tC:\\step 1\\one.loco.gz\n")]
    public void TheWholePredictionIsRebuiltInTheGenotypesOrder(string list)
    {
        Folder.Write("one.loco", Loco());

        SampleSet set = Build(Inputs with { Polygenic = Folder.Write("step1_pred.list", list) }).SampleSets.Single();

        Assert.That(set.Covariates.Single().Values, Is.EqualTo(Whole).Within(1e-12));
        Assert.That(set.Conditions, Is.EqualTo(1), "it is not taken out of the genes");
    }

    [TestCase("FID IID score", "{0} {1} {2}")]
    [TestCase("IID,height,weight", "{1},{2},1")]
    [TestCase("#FID\tIID\tALLELE_CT\tNAMED_ALLELE_DOSAGE_SUM\tSCORE1_AVG", "{0}\t{1}\t200\t31\t{2}")]
    [TestCase("FID IID PHENO CNT CNT2 SCORE", "{0} {1} 1 200 31 {2}")]
    public void ATableOfScoresServesToo(string header, string row)
    {
        double[] scores = [.. Whole.Select(score => score + 100)];
        IEnumerable<string> rows = Samples.Select(
            (sample, i) => string.Format(CultureInfo.InvariantCulture, row, sample["FID"], sample["IID"], scores[i])
        );

        Study study = Build(
            Inputs with
            {
                Polygenic = Folder.Write("scores.txt", string.Join('\n', rows.Reverse().Prepend(header))),
            }
        );

        Assert.That(study.SampleSets.Single().Covariates.Single().Values, Is.EqualTo(scores));
    }

    [Test]
    public void SamplesWithoutAPredictionAreLeftOutAndNamed()
    {
        string path = Folder.Write("one.loco", Loco(absent: 3, missing: 8));

        Study study = Build(Inputs with { Polygenic = path });

        Assert.That(
            study.SampleSets.Single().Covariates.Single().Values,
            Is.EqualTo(Whole.Where((_, i) => i is not (3 or 8))).Within(1e-12)
        );
        Assert.That(Summary.Warnings, Has.One.Contain($"samples {Samples[3]["IID"]}, {Samples[8]["IID"]}."));
    }

    [Test]
    public void EachTraitHasItsOwnAndOneWithoutIsNamed()
    {
        Folder.Write("one.loco", Loco());
        Folder.Write("two.prs", $"{Loco().Split('\n')[0]}\n0 {string.Join(' ', Samples.Select((_, i) => i))}\n");
        string list = Folder.Write("pred.list", "a one.loco\nb two.prs\n");
        IEnumerable<string> rows = Samples.Select(row =>
            $"{row["IID"]} {row["height"]} {row["height"]} {row["height"]}"
        );
        InputOptions inputs = Inputs with
        {
            Pheno = Folder.Write("traits.txt", string.Join('\n', rows.Prepend("IID a b c"))),
            Polygenic = list,
        };

        AssertRefused(inputs with { Traits = ["c"] }, "'c'", "no prediction", "names a, b");
        Study study = Build(inputs with { Traits = [], AllTraits = true });

        Assert.That(Summary.Warnings, Has.One.Contain("c (has no prediction"));
        Assert.That(
            study.Traits.Select(trait => study.SampleSets[trait.SampleSet].Covariates.Single().Name),
            Is.EqualTo(["polygenic score of a", "polygenic score of b"])
        );
        Assert.That(study.SampleSets[1].Covariates[0].Values, Is.EquivalentTo(Samples.Select((_, i) => (double)i)));
        Assert.That(inputs.Files().Count(file => file.Role == "polygenic"), Is.EqualTo(3), "all three bind the run");
    }

    [Test]
    public void BadFilesAreRefusedWithThePlace()
    {
        string[] lines = Loco().Split('\n');
        string first = lines[0].Split(' ')[1];

        Refuses(Loco()[..^40], "one.loco, line 5: expected 240 predictions");
        Refuses($"{lines[0]}\n{lines[1]}\n", "one.loco has 1 row of predictions");
        Refuses(Loco() + lines[2], "line 6: chromosome '2' has a second row");
        Refuses(Loco().Replace("\n2 ", "\n2 x"), $"line 3: the prediction of '{first}'");
        Refuses(Loco().Replace(lines[0].Split(' ')[2], first), "named twice");
        Refuses("FID_IID a_b c_d\n1 0 0\n2 1 1\n", "line 1: none of its samples");
        Refuses(Loco(), "pred.list, line 1: the predictions of 'height' are neither at gone.loco", "height gone.loco");
        Refuses(Loco(), "pred.list, line 2", "height one.loco\nheight one.loco");
        AssertRefused(Inputs with { Polygenic = Folder["one.loco"], KinshipAuto = true }, "give one of them");

        void Refuses(string loco, string message, string list = "height one.loco")
        {
            Folder.Write("one.loco", loco);
            AssertRefused(Inputs with { Polygenic = Folder.Write("pred.list", list) }, message);
        }
    }

    // All of that example's SNPs lie on chromosome 1, so every later row is the whole prediction.
    [Test]
    public void RegeniesOwnFilesAreRead([Values("bed", "pgen", "bgen")] string format)
    {
        string example = TestPaths.PublicData("formats", "regenie", "example");
        string list = TestPaths.PublicData("formats", "regenie", "regenie_step1_out_pred.list");
        using var reader = new StreamReader(
            new GZipStream(File.OpenRead(list.Replace("pred.list", "2.loco.gz")), CompressionMode.Decompress)
        );
        string[][] lines = [.. reader.ReadToEnd().Split('\n').Select(line => line.Split(' '))];
        string traits = string.Concat(Enumerable.Range(1, 500).Select(id => $"{id} {id} {id % 13}\n"));
        var inputs = new InputOptions
        {
            Bfiles = format == "bed" ? [example] : [],
            Pfiles = format == "pgen" ? [example] : [],
            Bgens = format == "bgen" ? [example + ".bgen"] : [],
            Genes = Folder.Write("genes.txt", "1 1 10 A\n1 11 20 B\n"),
            Pheno = Folder.Write("traits.txt", "FID IID Y2\n" + traits),
            Polygenic = list,
        };

        Study study = Build(inputs);

        IEnumerable<double> expected = Enumerable
            .Range(1, 500)
            .Select(id => double.Parse(lines[2][Array.IndexOf(lines[0], $"{id}_{id}")], CultureInfo.InvariantCulture));
        Assert.That(study.SampleSets.Single().Covariates.Single().Values, Is.EqualTo(expected).Within(1e-12));
    }

    // As regenie writes it: samples in the order of their names, a row for a chromosome without SNPs, trailing blanks.
    private static string Loco(int absent = -1, int missing = -1)
    {
        int[] order =
        [
            .. Enumerable
                .Range(0, Samples.Count)
                .Where(i => i != absent)
                .OrderByDescending(Name, StringComparer.Ordinal),
        ];
        double[] whole = Whole;
        IEnumerable<string> rows = Parts
            .Append(_ => 0)
            .Select(
                (part, index) =>
                    $"{index + 1} " + string.Concat(order.Select(i => i == missing ? "NA " : $"{whole[i] - part(i)} "))
            );
        return string.Join('\n', rows.Prepend("FID_IID " + string.Concat(order.Select(i => Name(i) + " ")))) + "\n";

        static string Name(int sample) => $"{Samples[sample]["FID"]}_{Samples[sample]["IID"]}";
    }
}
