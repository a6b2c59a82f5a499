using System.Globalization;
using System.IO.Compression;
using System.Text;
using MathNet.Numerics.LinearAlgebra;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Input;

internal sealed record SmallSnp(string Chromosome, string Id, long Position, double[] Dosages);

internal sealed record SmallGene(string Chromosome, long Start, long End, string Name)
{
    public IEnumerable<string> SnpIds =>
        SmallCohort
            .Snps.Where(snp => snp.Chromosome == Chromosome && snp.Position >= Start && snp.Position <= End)
            .Select(snp => snp.Id);
}

/// <summary>
/// The small cohort's case with missing calls, missing values and covariates, read without the product's readers so
/// that tests can write it again in other forms.
/// </summary>
internal static class SmallCohort
{
    public static InputOptions Options { get; } =
        new()
        {
            Bfiles = [TestPaths.Small("gaps")],
            Genes = TestPaths.Small("genes.txt"),
            Pheno = TestPaths.Small("traits.tsv"),
            Traits = ["height_gaps"],
            Covar = TestPaths.Small("covariates.tsv"),
        };

    public static InputOptions WithoutGenotypes { get; } = Options with { Bfiles = [] };

    public static string[] Samples { get; } = [.. Fields("gaps.fam").Select(fields => fields[1])];

    public static SmallSnp[] Snps { get; } = ReadSnps();

    public static SmallGene[] Genes { get; } =
    [.. Fields("genes.txt").Select(fields => new SmallGene(fields[0], Whole(fields[1]), Whole(fields[2]), fields[3]))];

    /// <summary>The trait as its file spells it, one value a sample.</summary>
    public static string[] Heights { get; } = [.. Fields("traits.tsv").Skip(1).Select(fields => fields[3])];

    public static string[][] Fields(string name) =>
        [.. File.ReadLines(TestPaths.Small(name)).Select(line => line.Split('\t', ' '))];

    public static string Lines(IEnumerable<string> lines) => string.Concat(lines.Select(line => line + "\n"));

    public static string Lines(IEnumerable<IEnumerable<string>> rows, string separator = "\t") =>
        Lines(rows.Select(row => string.Join(separator, row)));

    public static string Spell(double dosage, string zero, string one, string two, string missing) =>
        dosage switch
        {
            0 => zero,
            1 => one,
            2 => two,
            _ => missing,
        };

    public static string Vcf(
        Func<double, string>? call = null,
        string format = "GT",
        IEnumerable<SmallSnp>? snps = null,
        int[]? order = null
    )
    {
        call ??= dosage => Spell(dosage, "0/0", "0/1", "1/1", "./.");
        order ??= [.. Enumerable.Range(0, Samples.Length)];
        return "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t"
            + string.Join('\t', order.Select(i => Samples[i]))
            + "\n"
            + Lines(
                (snps ?? Snps).Select(snp =>
                    $"{snp.Chromosome}\t{snp.Position}\t{snp.Id}\tG\tA\t.\tPASS\t.\t{format}\t"
                    + string.Join('\t', order.Select(i => call(snp.Dosages[i])))
                )
            );
    }

    public static string SetIds() => Lines(Genes.SelectMany(gene => gene.SnpIds.Select(id => $"{gene.Name}\t{id}")));

    public static string Cross(string zero, string one, string two, string separator = ",", bool rotated = false)
    {
        string[][] records =
        [
            ["id", "height_gaps", .. Snps.Select(snp => snp.Id)],
            ["", "", .. Snps.Select(snp => snp.Chromosome)],
            ["", "", .. Snps.Select(snp => $"{snp.Position / 1000}")],
            .. Samples.Select(
                (sample, i) =>
                    (string[])
                        [
                            sample,
                            Heights[i] == "NA" ? "-" : Heights[i],
                            .. Snps.Select(snp => Spell(snp.Dosages[i], zero, one, two, "-")),
                        ]
            ),
        ];
        return Lines(rotated ? Transpose(records) : records, separator);
    }

    public static string[][] Transpose(string[][] rows) =>
        [.. Enumerable.Range(0, rows[0].Length).Select(column => rows.Select(row => row[column]).ToArray())];

    public static byte[] Gzip(string text)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return bytes.ToArray();
    }

    public static double[] Dosages(this Study study, int variant)
    {
        double[] dosages = new double[study.SampleIds.Count];
        study.Genotypes.Read(variant, firstSample: 0, dosages);
        return dosages;
    }

    public static string[] SnpIds(this Study study, string gene) =>
        [.. study.Genes.Single(other => other.Name == gene).Variants.Select(variant => study.Variants[variant].Id)];

    /// <summary>Every pair's score depends on all that was read, so the reference's scores check it all.</summary>
    public static void AssertExpectedResults(this Study study, string reference = "gaps")
    {
        Trait trait = study.Traits.Single();
        SampleSet set = study.SampleSets[trait.SampleSet];
        Matrix<double> x = Matrix<double>.Build.DenseOfColumnArrays([
            [.. trait.Values.Select(_ => 1.0)],
            .. set.Covariates.Select(covariate => covariate.Values),
        ]);
        Vector<double> y = Vector<double>.Build.Dense(trait.Values);
        double[] r = (y - x * x.QR().Solve(y)).ToArray();
        double variance = r.Sum(value => value * value) / (x.RowCount - x.ColumnCount);
        var kernels = study
            .Genes.Select((gene, i) => (gene.Name, (Snps: set.VaryingSnps[i], Entries: Kernel(study, gene, set))))
            .ToDictionary();
        List<TsvRow> expected = Tsv.Read(TestPaths.Small($"expected-{reference}.tsv"));
        Assert.That(study.Genes.Select(gene => gene.Name), Is.EqualTo(Genes.Select(gene => gene.Name)));
        foreach (TsvRow row in expected)
        {
            double[] first = kernels[row["gene1"]].Entries;
            double[] second = kernels[row["gene2"]].Entries;
            double sum = 0;
            for (int i = 0; i < first.Length; i++)
            {
                sum += r[i / r.Length] * r[i % r.Length] * (first[i] + second[i] + first[i] * second[i]);
            }

            Assert.That(
                (r.Length, kernels[row["gene1"]].Snps, kernels[row["gene2"]].Snps),
                Is.EqualTo(((int)row.Number("n"), (int)row.Number("snps1"), (int)row.Number("snps2")))
            );
            Assert.That(sum / (2 * variance), Is.EqualTo(row.Number("score")).Within(1e-6).Percent, $"{row.Genes}");
        }
    }

    private static double[] Kernel(Study study, Gene gene, SampleSet set)
    {
        int n = set.Samples.Length;
        double[] kernel = new double[n * n];
        foreach (double[] all in gene.Variants.Select(variant => study.Dosages(variant)))
        {
            double mean = set.Samples.Select(i => all[i]).Where(double.IsFinite).Average();
            double[] z = [.. set.Samples.Select(i => (double.IsNaN(all[i]) ? mean : all[i]) - 1)];
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j < n; j++)
                {
                    kernel[i * n + j] += (i == j ? 1 : (1 + z[i] * z[j]) / 2) / gene.Variants.Length;
                }
            }
        }

        return kernel;
    }

    private static long Whole(string text) => long.Parse(text, CultureInfo.InvariantCulture);

    private static SmallSnp[] ReadSnps()
    {
        byte[] bed = File.ReadAllBytes(TestPaths.Small("gaps.bed"));
        double[] dosageOf = [2, double.NaN, 1, 0];
        return
        [
            .. Fields("gaps.bim")
                .Select(
                    (fields, snp) =>
                        new SmallSnp(
                            fields[0],
                            fields[1],
                            Whole(fields[3]),
                            [
                                .. Samples.Select(
                                    (_, i) => dosageOf[(bed[3 + snp * (Samples.Length / 4) + i / 4] >> (i % 4 * 2)) & 3]
                                ),
                            ]
                        )
                ),
        ];
    }
}
