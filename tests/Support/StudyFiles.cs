using System.Text.Json.Nodes;
using Spa3G.Shared.Studies;

namespace Spa3G.Tests.Support;

/// <summary>A <see cref="RandomStudy"/> as a user's files, and scans of them.</summary>
internal sealed class StudyFiles
{
    private readonly ScratchFolder _scratch;

    public StudyFiles(ScratchFolder scratch, RandomStudy random)
    {
        _scratch = scratch;
        Study study = random.Build();
        double[][] snps = [.. random.Genes.SelectMany(gene => gene)];
        IEnumerable<string> sets =
            from gene in study.Genes
            from variant in gene.Variants
            select $"{gene.Name} {study.Variants[variant].Id}";
        IEnumerable<string> map = study.Variants.Select(snp => $"{snp.Chromosome} {snp.Id} 0 {snp.Position}");
        Inputs =
        [
            "--geno-table",
            Table("genotypes.tsv", study.Variants.Select(snp => snp.Id), snps),
            "--map",
            scratch.Write("snps.map", string.Join('\n', map)),
            "--genes",
            scratch.Write("genes.setid", string.Join('\n', sets)),
            "--pheno",
            Table("traits.tsv", study.Traits.Select(trait => trait.Name), [.. random.Traits]),
            "--all-traits",
        ];
        if (random.Covariates.Count > 0)
        {
            double[][] columns = [.. random.Covariates.Select(covariate => covariate.Values)];
            Inputs =
            [
                .. Inputs,
                "--covar",
                Table("covariates.tsv", random.Covariates.Select(one => one.Name), columns),
            ];
        }
    }

    public string[] Inputs { get; }

    public List<TsvRow> Hits => Tsv.Read(_scratch["run/hits.tsv"]);

    /// <summary>The first trait's entry in summary.json.</summary>
    public JsonNode Summary => JsonNode.Parse(File.ReadAllText(_scratch["run/summary.json"]))!["traits"]![0]!;

    /// <summary>A study whose SNPs lie 10 Mb apart, and are never too near each other.</summary>
    public static RandomStudy Apart(int seed, int samples) =>
        new(seed, samples) { Place = i => new Variant($"v{i}", $"{1 + i % 20}", 10_000_000L * (1 + i / 20), "A", "G") };

    /// <summary>Into the folder "run". Returns the log.</summary>
    public string Scan(params string[] options) =>
        Cli.Run(["scan", .. Inputs, "--out", _scratch["run"], .. options]).Succeeded().Error;

    public string ScanRobustly(params string[] options) => Scan(["--screen", "robust", .. options]);

    private string Table(string name, IEnumerable<string> headings, double[][] columns)
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, columns[0].Length)
            .Select(i => string.Join('\t', columns.Select(column => Cell(column[i])).Prepend($"s{i}")));
        return _scratch.Write(name, string.Join('\n', rows.Prepend(string.Join('\t', headings.Prepend("IID")))) + "\n");

        static string Cell(double value) => double.IsNaN(value) ? "NA" : $"{value:R}";
    }
}
