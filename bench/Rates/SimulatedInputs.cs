using Spa3G.Coordinator.Simulation;
using Spa3G.Shared.Statistics;

namespace Spa3G.Calibration;

/// <summary>Writes a design's input files.</summary>
internal sealed class SimulatedInputs(Design design, string prefix)
{
    private const int Seed = 77;

    private readonly SeededRandom _random = new(Seed);

    /// <summary>Returns the options that read them.</summary>
    public string[] Write(Spa3GProgram program)
    {
        string size = $"--samples {design.Samples} --gene-count {design.Genes} --snps-per-gene {design.Snps}";
        string effects = $"--covariate-count {design.Covariates} --main-effects {design.MainEffects}";
        program.Run(["simulate", .. $"{size} {effects} --seed {Seed}".Split(' '), "--out", prefix]);
        string[] genotypes =
            design.Dosages || design.Copies > 1 ? WriteVcf() : ["--bfile", prefix, "--genes", $"{prefix}.genes.txt"];
        string[] covariates = design.Covariates > 0 ? ["--covar", $"{prefix}.covariates.tsv"] : [];
        return [.. genotypes, .. covariates, "--pheno", WriteTraits(), "--all-traits"];
    }

    // The simulated trait, and then noise.
    private string WriteTraits()
    {
        string path = $"{prefix}.pheno.tsv";
        using var file = new StreamWriter(path);
        file.WriteLine(string.Join('\t', ["IID", .. Enumerable.Range(0, design.Traits).Select(trait => $"t{trait}")]));
        foreach (string[] cells in File.ReadLines($"{prefix}.traits.tsv").Skip(1).Select(line => line.Split('\t')))
        {
            string first =
                !design.Cases ? cells[^1]
                : cells[^1].StartsWith('-') ? "0"
                : "1";
            IEnumerable<string> noise = Enumerable
                .Range(1, design.Traits - 1)
                .Select(_ => $"{_random.NextNormal():F4}");
            file.WriteLine(string.Join('\t', [cells[1], first, .. noise]));
        }

        return path;
    }

    // The same genotypes, copied or blurred.
    private string[] WriteVcf()
    {
        var genome = new SimulatedGenome(design.Samples, design.Genes, design.Snps, Seed);
        using var vcf = new StreamWriter($"{prefix}.vcf");
        using var sets = new StreamWriter($"{prefix}.setid");
        vcf.WriteLine("##fileformat=VCFv4.2");
        vcf.WriteLine($"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{string.Join('\t', genome.Samples)}");
        for (int gene = 0; gene < design.Genes; gene++)
        {
            IEnumerable<SimulatedSnp> snps = genome.Snps(gene).SelectMany(snp => Enumerable.Repeat(snp, design.Copies));
            foreach ((int index, SimulatedSnp snp) in snps.Index())
            {
                string id = genome.SnpId(gene, index);
                string dosages = string.Join('\t', snp.Counts.Select(Dosage));
                vcf.WriteLine(
                    $"{genome.Chromosome(gene)}\t{genome.Start(gene) + index}\t{id}\tG\tA\t.\t.\t.\tDS\t{dosages}"
                );
                sets.WriteLine($"{genome.Name(gene)}\t{id}");
            }
        }

        return ["--vcf", $"{prefix}.vcf", "--genes", $"{prefix}.setid"];
    }

    private string Dosage(byte count) =>
        design.Dosages ? $"{Math.Clamp(count + 0.03 * _random.NextNormal(), 0, 2):F3}" : $"{count}";
}
