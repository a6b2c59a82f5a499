using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Input.Genes;

/// <summary>A seeded cohort of six genes, each with six rare variants and two common SNPs, written as text.</summary>
internal sealed class Exomes
{
    public const int GeneCount = 6;
    public const int RareInGene = 6;
    public const double Rare = 0.05;

    private const int InGene = RareInGene + 2;

    public Exomes(ScratchFolder folder, int samples, int seed, bool imputed = false)
    {
        var random = new Random(seed);
        Samples = [.. Enumerable.Range(0, samples).Select(sample => $"p{sample}")];
        Copies =
        [
            .. Enumerable.Range(0, GeneCount * InGene).Select(variant => Array.ConvertAll(Samples, _ => Draw(variant))),
        ];
        double[] first = Burden(0, _ => true);
        double[] second = Burden(1, _ => true);
        IEnumerable<double> trait = first.Zip(second, (one, other) =>
            (one >= 1 && other >= 1 ? 3 : 0) + Enumerable.Range(0, 12).Sum(_ => random.NextDouble())
        );
        string header = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t" + string.Join('\t', Samples);
        Vcf = folder.Write($"exomes{seed}.vcf", SmallCohort.Lines([header, .. Copies.Select(Record)]));
        Pheno = folder.Write(
            $"y{seed}.tsv",
            SmallCohort.Lines(["IID y", .. Samples.Zip(trait, (id, y) => $"{id} {y}")])
        );
        Ranges = folder.Write(
            "ranges.txt",
            SmallCohort.Lines(Enumerable.Range(0, GeneCount).Select(gene => $"{gene + 1} 1 999 G{gene}"))
        );

        double Draw(int variant)
        {
            double frequency = variant % InGene < RareInGene ? 0.015 : 0.3;
            double copies = (random.NextDouble() < frequency ? 1 : 0) + (random.NextDouble() < frequency ? 1 : 0);
            return random.Next(50) == 0 ? double.NaN
                : imputed && copies == 1 ? 0.75
                : copies;
        }

        string Record(double[] copies, int variant) =>
            $"{variant / InGene + 1}\t{100 + variant}\t{IdOf(variant / InGene, variant % InGene)}\tG\tA\t.\t.\t.\tDS\t"
            + string.Join(
                '\t',
                copies.Select(one => double.IsNaN(one) ? "." : $"{(RefIsMinor(variant) ? 2 - one : one)}")
            );
    }

    public string[] Samples { get; }

    /// <summary>Of each variant's minor allele.</summary>
    public double[][] Copies { get; }

    public string Vcf { get; }

    /// <summary>A trait that is raised in the carriers of both G0 and G1.</summary>
    public string Pheno { get; }

    public string Ranges { get; }

    public string[] Arguments => ["--vcf", Vcf, "--genes", Ranges, "--pheno", Pheno, "--burden", $"{Rare}"];

    public static string IdOf(int gene, int place) => $"v{gene}_{place}";

    public static string CategoryOf(int place) =>
        place < 2 ? "lof"
        : place < 5 ? "missense"
        : "synonymous";

    public static string Annotations() =>
        SmallCohort.Lines(
            from gene in Enumerable.Range(0, GeneCount)
            from place in Enumerable.Range(0, InGene)
            select $"{IdOf(gene, place)} G{gene} {CategoryOf(place)}"
        );

    public double[] Burden(int gene, Func<int, bool> takesPlace) =>
        [
            .. Samples.Select(
                (_, sample) =>
                    Enumerable
                        .Range(0, RareInGene)
                        .Where(takesPlace)
                        .Select(place => Copies[gene * InGene + place][sample])
                        .Aggregate(double.MaxNumber)
            ),
        ];

    /// <summary>A mask takes only the variants whose rare allele is ALT.</summary>
    public double[] MaskedBurden(int gene, Func<int, bool> takesPlace) =>
        Burden(gene, place => takesPlace(place) && !RefIsMinor(gene * InGene + place));

    private static bool RefIsMinor(int variant) => variant % 3 == 0;
}
