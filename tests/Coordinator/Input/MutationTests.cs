using System.Text;
using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Coordinator.Input.Genes;
using Spa3G.Tests.Support;
using static Spa3G.Tests.Coordinator.Input.SmallCohort;

namespace Spa3G.Tests.Coordinator.Input;

/// <summary>
/// Damages a valid file of each format at random. Each result must be a sound study or a clean refusal.
/// </summary>
internal sealed class MutationTests : InputTest
{
    private const int Few = 12;

    private static readonly int Rounds = int.TryParse(
        Environment.GetEnvironmentVariable("SPA3G_MUTATIONS"),
        out int rounds
    )
        ? rounds
        : 120;

    private static readonly string[] Fragments =
    [
        "",
        "\t",
        " ",
        ",",
        ";",
        "\n",
        "\r",
        "\"",
        "'",
        "#",
        ":",
        "/",
        "|",
        ".",
        "-",
        "0",
        "1",
        "9",
        "-9",
        "NA",
        "END",
        "IID",
        "FID",
        "chr",
        "X",
        "%",
        "=",
        "\0",
        "\u00ff",
        "1e308",
        "-1e308",
        "1e-320",
        "99999999999999999999",
        "2147483648",
        "s001",
        "\n\n",
        "\t\t\t",
        "\u00ef\u00bb\u00bf",
    ];

    private static readonly int[] Order = [.. Enumerable.Range(0, Few)];

    private static readonly SmallSnp[] FewSnps = Snps[..9];

    private static readonly Dictionary<string, (string Text, Func<InputOptions, string, InputOptions> Use)> Inputs =
        Collect();

    private static string[] Names() => [.. Inputs.Keys];

    [TestCaseSource(nameof(Names))]
    [Category("Slow")]
    public void AResultOrACleanRefusal(string name)
    {
        foreach (string companion in Inputs.Keys.Where(file => file.StartsWith("own.", StringComparison.Ordinal)))
        {
            WriteBytes(companion, Encoding.Latin1.GetBytes(Inputs[companion].Text));
        }

        string path = WriteBytes(name, Encoding.Latin1.GetBytes(Inputs[name].Text));
        InputOptions options = Inputs[name]
            .Use(
                new InputOptions
                {
                    Bfiles = [Folder["own"]],
                    Genes = Options.Genes,
                    Pheno = Folder["own.pheno"],
                    Traits = ["height"],
                },
                path
            );
        AssertSound(Build(options));
        var random = new Random(name.Sum(letter => letter));
        int refused = 0;
        for (int round = 0; round < Rounds; round++)
        {
            string damaged = Mutate(Inputs[name].Text, random);
            WriteBytes(name, Encoding.Latin1.GetBytes(damaged));
            Task<bool> attempt = Task.Run(() => TryBuild(options));
            Assert.That(Task.WaitAny([attempt], TimeSpan.FromMinutes(1)), Is.Zero, $"round {round} hangs");
            Assert.That(attempt.Exception, Is.Null, $"round {round}:\n{damaged}");
            refused += attempt.Result ? 0 : 1;
        }

        Assert.That(refused, Is.Positive, "the damage must reach the parser");
    }

    private static string Mutate(string text, Random random)
    {
        for (int edits = random.Next(1, 4); edits > 0 && text.Length > 0; edits--)
        {
            // Headers decide the most, so they get more than their share.
            int at = random.Next(random.Next(3) == 0 ? Math.Min(text.Length, 80) : text.Length);
            int end = Math.Min(text.Length, at + random.Next(random.Next(4) == 0 ? 60 : 3));
            text = random.Next(12) switch
            {
                0 => text[..at],
                1 => text[at..],
                2 => text[..end] + text[at..],
                3 => text[..at] + (char)random.Next(256) + text[end..],
                4 => text.Replace(
                    text[at].ToString(),
                    Fragments[random.Next(Fragments.Length)],
                    StringComparison.Ordinal
                ),
                5 => string.Join('\n', text.Split('\n').Where(_ => random.Next(4) > 0)),
                _ => text[..at] + Fragments[random.Next(Fragments.Length)] + text[end..],
            };
        }

        return text;
    }

    private static void AssertSound(Study study)
    {
        bool sound =
            study.Genes.Count > 1
            && study.Genes.All(gene => gene.Name.Length > 0 && gene.Variants.Length > 0)
            && study.Genes.DistinctBy(gene => gene.Name).Count() == study.Genes.Count
            && Enumerable
                .Range(0, study.Variants.Count)
                .SelectMany(study.Dosages)
                .All(dosage => !(dosage is < 0 or > 2))
            && study
                .Traits.SelectMany(trait => trait.Values)
                .Concat(study.SampleSets.SelectMany(set => set.Covariates).SelectMany(covariate => covariate.Values))
                .Concat(study.Kinship ?? [])
                .All(double.IsFinite);
        if (!sound)
        {
            throw new InvalidDataException("The study breaks what numeric code relies on.");
        }
    }

    private static Dictionary<string, (string, Func<InputOptions, string, InputOptions>)> Collect()
    {
        string[] ids = Samples[..Few];
        string[][] traits = Fields("traits.tsv")[..(Few + 1)];
        string[][] matrix = [.. Order.Select(i => Order.Select(j => i == j ? "1" : "0.25").ToArray())];
        string[][] cross = [.. Cross("A", "H", "B").Split('\n')[..(Few + 3)].Select(line => line.Split(',')[..11])];
        string vcf = Vcf(snps: FewSnps, order: Order);
        byte[] bed = File.ReadAllBytes(TestPaths.Small("gaps.bed"));
        static InputOptions Same(InputOptions options, string path) => options;
        static InputOptions AsVcf(InputOptions options, string path) => options with { Bfiles = [], Vcfs = [path] };
        static InputOptions AsPed(InputOptions options, string path) => options with { Bfiles = [], Peds = [path] };
        static InputOptions AsCross(InputOptions options, string path) =>
            options with
            {
                Bfiles = [],
                Crosses = [path],
                Genes = null,
                Pheno = null,
                Traits = [],
            };
        static InputOptions AsKinship(InputOptions options, string path) => options with { KinshipFile = path };
        var inputs = new Dictionary<string, (string, Func<InputOptions, string, InputOptions>)>
        {
            ["own.bed"] = (
                Encoding.Latin1.GetString([
                    .. bed[..3],
                    .. FewSnps.SelectMany((_, snp) => bed.Skip(3 + 60 * snp).Take(Few / 4)),
                ]),
                Same
            ),
            ["own.bim"] = (Lines(Fields("gaps.bim")[..FewSnps.Length]), Same),
            ["own.fam"] = (Lines(Fields("gaps.fam")[..Few], " "), Same),
            ["own.pheno"] = (Lines(traits), Same),
            ["own.map"] = (Lines(Fields("gaps.bim")[..FewSnps.Length].Select(row => row[..4])), AsPed),
            ["own.ped"] = (
                Lines(
                    Order.Select(i =>
                        $"{ids[i]} {ids[i]} 0 0 0 -9 "
                        + string.Join(' ', FewSnps.Select(snp => Spell(snp.Dosages[i], "G G", "A G", "A A", "0 0")))
                    )
                ),
                AsPed
            ),
            ["own.rel"] = (Lines(matrix), AsKinship),
            ["own.rel.id"] = (Lines(ids.Select(id => $"{id}\t{id}")), AsKinship),
            ["own.grm.id"] = (Lines(ids), AsKinship),
            ["own.grm.bin"] = (
                Encoding.Latin1.GetString([
                    .. Order.SelectMany(i =>
                        Order[..(i + 1)].SelectMany(j => BitConverter.GetBytes(i == j ? 1f : 0.25f))
                    ),
                ]),
                AsKinship
            ),
            ["kinship.csv"] = (
                Lines(
                    [
                        ["", .. ids],
                        .. matrix.Select((row, i) => (string[])[ids[i], .. row]),
                    ],
                    ","
                ),
                AsKinship
            ),
            ["calls.vcf"] = (vcf, AsVcf),
            ["calls.vcf.gz"] = (Encoding.Latin1.GetString(Gzip(vcf)), AsVcf),
            ["dosages.vcf"] = (
                Vcf(dosage => Spell(dosage, "0|0:0.01", "0|1:0.98", "1|1:2", "."), "GT:DS", FewSnps, Order),
                (options, path) => AsVcf(options, path) with { Fill = MissingCallFill.Linked }
            ),
            ["table.raw"] = (
                Lines(
                    [
                        ["FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE", .. FewSnps.Select(snp => snp.Id + "_A")],
                        .. Order.Select(i =>
                            (string[])
                                [
                                    ids[i],
                                    ids[i],
                                    "0",
                                    "0",
                                    "0",
                                    "-9",
                                    .. FewSnps.Select(snp => Spell(snp.Dosages[i], "0", "1", "2", "NA")),
                                ]
                        ),
                    ],
                    " "
                ),
                (options, path) =>
                    options with
                    {
                        Bfiles = [],
                        GenotypeTables = [path],
                        Map = options.Bfiles[0] + ".map",
                    }
            ),
            ["cross.csv"] = (Lines(cross, ","), AsCross),
            ["rotated.csv"] = (Lines(Transpose(cross), ","), AsCross),
            ["traits.csv"] = (Lines(traits.Select(row => row[1..]), ";").Replace('.', ','), (options, path) =>
                options with
                {
                    Pheno = path,
                    Traits = [],
                    AllTraits = true,
                    Transform = TraitTransform.BoxCox,
                    OutlierIqr = 3,
                }
            ),
            ["expression.tsv"] = (Lines(Transpose([.. traits.Select(row => row[1..])])), (options, path) =>
                options with
                {
                    Pheno = path,
                }
            ),
            ["headerless.txt"] = (Lines(traits[1..], " "), (options, path) =>
                options with
                {
                    Pheno = path,
                    Traits = ["PHENO1"],
                }
            ),
            ["covariates.tsv"] = (Lines(Fields("covariates.tsv")[..(Few + 1)]), (options, path) =>
                options with
                {
                    Covar = path,
                }
            ),
            ["keep.txt"] = (Lines(ids.Select(id => $"{id} {id}")), (options, path) => options with { Keep = path }),
            ["extract.txt"] = ("one_1\ntwo_1\nmain_2\nmain_3\n", (options, path) => options with { Extract = path }),
            ["weights.txt"] = (Lines(FewSnps.Select(snp => $"{snp.Id} 0.5")), (options, path) =>
                options with
                {
                    Weighting = SnpWeighting.File,
                    WeightsFile = path,
                }
            ),
            ["pairs.txt"] = ("gene1 gene2\nONE TWO\nMAIN ONE\n", (options, path) => options with { Pairs = path }),
            ["focus.txt"] = ("ONE\nMAIN\n", (options, path) => options with { FocusGenes = path }),
            ["pathways.gmt"] = ("a\tx\tONE\tTWO\nb\t\tMAIN\n", (options, path) => options with { Pathways = path }),
        };
        foreach ((string name, string text, _) in GeneFormatTests.Files())
        {
            inputs[name] = (text, (options, path) => options with { Genes = path });
        }

        return inputs;
    }

    private bool TryBuild(InputOptions options)
    {
        try
        {
            StudyBuilder.Build(options, new ImportSite(Folder["mutant.bin"], KeepsAllVariants: false));
        }
        catch (InputException refusal)
            when (refusal.Message.Contains(Folder.Root, StringComparison.Ordinal)
                || refusal.Message.Contains(Options.Genes!, StringComparison.Ordinal)
            )
        {
            return false;
        }

        using var file = StudyFile.Open(Folder["mutant.bin"]);
        AssertSound(file.Study);
        return true;
    }
}
