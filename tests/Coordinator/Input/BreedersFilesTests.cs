using System.IO.Compression;

namespace Spa3G.Tests.Coordinator.Input;

[Parallelizable(ParallelScope.All)]
internal sealed class BreedersFilesTests
{
    [TestCase("qtl2-control-file", "cross.yaml")]
    [TestCase("cross-sex-decimals", "cross.csv")]
    [TestCase("genotypes-ab-with-map", "genotypes.csv")]
    [TestCase("genotypes-minus-one", "genotypes.csv")]
    public void TheResultsAreThoseOfTheUsualCoding(string name, string file)
    {
        using var folder = new CaseFolder(name);

        Assert.That(folder.Results(), Has.Length.EqualTo(36).And.EqualTo(folder.Results(file, "reference.csv")));
    }

    [TestCase("genotypes-ab-with-map")]
    [TestCase("genotypes-minus-one")]
    public void ATableMayHaveALineASnp(string name)
    {
        using var folder = new CaseFolder(name);
        folder.Edit("genotypes.csv", Transposed);

        Assert.That(folder.Results(), Is.EqualTo(folder.Results("genotypes.csv", "reference.csv")));
    }

    [Test]
    public void ATableMayEndInItsIdsAndARemark()
    {
        using var folder = new CaseFolder("genotypes-ab-with-map");
        folder.Edit("genotypes.csv", text =>
            string.Join(
                '\n',
                text.Trim()
                    .Split('\n')
                    .Select(line => line.Split(',', 2))
                    .Select(cells => $"{cells[1].ToUpperInvariant()},{cells[0]},checked")
            )
        );

        Assert.That(folder.Results("genotypes.csv", "reference.csv"), Is.EqualTo(folder.Results()));
        Assert.That(folder.Log, Does.Contain("not genotypes: column checked"));
    }

    [Test]
    public void ARowOfTotalsInACrossIsWarnedOf()
    {
        using var folder = new CaseFolder("cross-sex-decimals");
        folder.Edit("cross.csv", text => text + "Total,4000,86,,,,,,,,,\n");

        Assert.That(folder.Run().Succeeded().Error, Does.Contain("no genotype at all").And.Contain("individual Total"));
    }

    [Test]
    public void ARareMinusOneMustBeExplained()
    {
        using var folder = new CaseFolder("genotypes-minus-one");
        folder.Files.Write("rare.csv", File.ReadAllText(folder.Files["reference.csv"]).Replace(",2", ",-1"));
        folder.Files.Write("gaps.csv", File.ReadAllText(folder.Files["reference.csv"]).Replace(",2", ",NA"));
        folder.Edit("rare.csv", text =>
            string.Join('\n', text.Split('\n').Select((line, i) => i % 4 == 0 ? line : line.Replace(",-1", ",NA")))
        );

        folder.AssertRefused("say --missing-code -1", "genotypes.csv", "rare.csv");
        Assert.That(
            folder.Results("genotypes.csv", "rare.csv --missing-code -1"),
            Is.EqualTo(folder.Results("genotypes.csv", "gaps.csv"))
        );
    }

    [Test]
    public void AZippedCrossInJsonMayBeTransposedAndFilledFromItsMap()
    {
        using var folder = new CaseFolder("qtl2-control-file");
        using (ZipArchive zip = ZipFile.Open(folder.Files["cross.zip"], ZipArchiveMode.Create))
        {
            folder.Edit("geno.csv", Transposed);
            folder.Files.Write(
                "cross.json",
                """
                { "crosstype": "f2", "geno": ["geno.csv"], "geno_transposed": true, "pheno": "pheno.csv",
                  "gmap": "gmap.csv", "genotypes": { "DD": 3, "CD": 2, "CC": 1 }, "na.strings": ["-", "NA"] }
                """
            );
            Array.ForEach(["cross.json", "geno.csv", "pheno.csv", "gmap.csv"], name =>
                zip.CreateEntryFromFile(folder.Files[name], $"inner/{name}")
            );
        }

        Assert.That(
            folder.Results("cross.yaml", "cross.zip --fill map"),
            Is.EqualTo(folder.Results("cross.yaml", "reference.csv --fill map"))
        );
    }

    [Test]
    public void Qtl2sSexesAndXAreThoseOfTheControlFile()
    {
        using var folder = new CaseFolder("cross-sex-decimals");
        string[][] rows = [.. File.ReadLines(folder.Files["reference.csv"]).Select(line => line.Split(','))];
        string[][] individuals = [rows[0], .. rows[3..].Reverse()];
        Write("geno.csv", [rows[0], .. rows[3..]], row => [row[0], .. row[3..]]);
        Write("pheno.csv", individuals, row => row[..2]);
        Write("covar.csv", individuals, row => [
                row[0],
                row[2] switch
                {
                    "0" => "doe",
                    "1" => "buck",
                    _ => "kind",
                },
            ]);
        Write(
            "gmap.csv",
            [
                ["marker", "chr", "pos"],
                .. rows[0]
                    .Index()
                    .Skip(3)
                    .Select(marker =>
                        new[] { marker.Item, rows[1][marker.Index].Replace("X", "20"), rows[2][marker.Index] }
                    ),
            ],
            row => row
        );
        folder.Files.Write(
            "cross.yaml",
            """
            crosstype: bc
            geno: geno.csv
            pheno: pheno.csv
            covar: covar.csv
            gmap: gmap.csv
            genotypes: { A: 1, H: 2, B: 3 }
            sex: { covar: kind, doe: female, buck: male }
            x_chr: 20
            """
        );

        Assert.That(
            folder.Results("cross.csv", "cross.yaml"),
            Is.EqualTo(folder.Results("cross.csv", "reference.csv"))
        );

        void Write(string name, string[][] table, Func<string[], string[]> pick) =>
            folder.Files.Write(name, string.Join('\n', table.Select(row => string.Join(',', pick(row)))));
    }

    [TestCase("crosstype: f2", "crosstype: do", "only crosses of two founders")]
    [TestCase("geno: geno.csv", "geno: [geno.csv", "not valid YAML")]
    [TestCase("pheno.csv", "absent.csv", "absent.csv does not exist")]
    public void AControlFileThatCannotServeIsRefused(string line, string changed, string cause)
    {
        using var folder = new CaseFolder("qtl2-control-file");
        folder.Edit("cross.yaml", text => text.Replace(line, changed));

        folder.AssertRefused(cause);
    }

    [Test]
    public void SexesOfOneAndTwoAreToldApartByX()
    {
        using var folder = new CaseFolder("cross-sex-one-two");

        Assert.That(folder.Results("cross.csv", "reference.csv"), Is.EqualTo(folder.Results()));
        Assert.That(folder.Log, Does.Contain("Warning: cross.csv: the column sex has the codes 1, 2"));
    }

    // Where no male is B, an H on X is one copy of the other allele in a female, and all that a male has.
    [Test]
    public void ABlankSexMakesTheDoubtfulCallsMissing()
    {
        using var folder = new CaseFolder("cross-sex-one-two");
        string[][] rows =
        [
            .. File.ReadLines(folder.Files["reference.csv"]).Select(line => line.Replace(",B", ",H").Split(',')),
        ];
        Write("blank.csv", row => [.. row[..2], "", .. row[3..]]);
        Write("gaps.csv", row => [.. row[..9], .. row[9..].Select(call => call == "H" ? "-" : call)]);

        Assert.That(folder.Results("cross.csv", "gaps.csv"), Is.EqualTo(folder.Results("cross.csv", "blank.csv")));
        Assert.That(folder.Log, Does.Contain("whose sex is not known"));

        void Write(string name, Func<string[], string[]> change) =>
            folder.Files.Write(
                name,
                string.Join('\n', rows.Select((row, i) => string.Join(',', i is > 2 and < 30 ? change(row) : row)))
            );
    }

    [Test]
    public void WindowsMayBeInCentimorgansWhereTheMapIs()
    {
        using var folder = new CaseFolder("windows-centimorgans");
        using var physical = new CaseFolder("genotypes-minus-one");

        Assert.That(folder.Results("10cM", "1Gb"), Has.Length.EqualTo(3));
        Assert.That(folder.Results(), Has.Length.EqualTo(36).And.EqualTo(folder.Results("10cM", "10Mb")));
        physical.AssertRefused("needs a genetic map", "--genes SMALL/genes.txt", "--windows 10cM");
        physical.Edit("map.csv", text => text.Replace("Position", "cM").Replace("000\n", ".5\n"));
        Assert.That(physical.Results("--genes SMALL/genes.txt", "--windows 50cM"), Has.Length.EqualTo(8 * 7 / 2));
    }

    private static string Transposed(string csv)
    {
        string[][] rows = [.. csv.Trim().Split('\n').Select(line => line.Trim().Split(','))];
        return string.Join('\n', rows[0].Select((_, column) => string.Join(',', rows.Select(row => row[column]))));
    }
}
