using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Tests.Coordinator.Signals;

internal sealed class LocusGrouperTests
{
    private const int Samples = 301;
    private const int Cached = 1 << 20;

    [Test]
    public void LinkedGenesShareALocusAndUnlinkedNeighboursDoNot()
    {
        var random = new Random(4);
        double[] a = Snp(random);
        double[] b = Snp(random);
        Study study = StudyOf(
            ("1", a),
            ("1", Blur(a, random)),
            ("1", Snp(random)),
            ("2", b),
            ("2", Blur(b, random)),
            ("3", a)
        );
        using var grouper = new LocusGrouper(study, new GenomeLayout(study), new Linkage(study, Cached), "");
        (int, int)[] hits = [(0, 3), (1, 4), (2, 3), (0, 4), (3, 5), (0, 1)];

        int[] numbers =
        [
            .. hits.Select(hit => grouper.Add(default(PairRow) with { Gene1 = hit.Item1, Gene2 = hit.Item2 })),
        ];

        Assert.That(string.Join(' ', numbers), Is.EqualTo("1 1 2 1 3 4"));
        LocusPair lead = grouper.Pairs().First();
        Assert.That((lead.Hits, lead.First.Genes, lead.First.Start, lead.First.End), Is.EqualTo((3, 2, 1, 110)));
    }

    [Test]
    public void LinkageIsTheSquaredCorrelationInEvenlySpacedSamples([Values(Samples, 3 * 2048)] int samples)
    {
        var random = new Random(5);
        double[] a = Snp(random, samples);
        double[] b = Blur(a, random);
        int stride = Math.Max(1, samples / 2048);
        double r = MathNet.Numerics.Statistics.Correlation.Pearson(
            a.Where((_, sample) => sample % stride == 0),
            b.Where((_, sample) => sample % stride == 0)
        );
        Assert.That(new Linkage(StudyOf(("1", a), ("1", b)), Cached).MaxR2(0, 1), Is.EqualTo(r * r).Within(1e-6));
    }

    [Test]
    public void ChromosomesComeInTheirNaturalOrder()
    {
        double[] snp = Snp(new Random(6));
        Study study = StudyOf((null, snp), ("X", snp), ("10", snp), ("2", snp), ("1", snp));
        Assert.That(string.Join(' ', new GenomeLayout(study).Order), Is.EqualTo("4 3 2 1 0"));
    }

    private static double[] Snp(Random random, int samples = Samples) =>
        [.. Enumerable.Range(0, samples).Select(_ => (double)random.Next(3))];

    private static double[] Blur(double[] snp, Random random) =>
        Array.ConvertAll(snp, dosage => random.Next(4) == 0 ? random.Next(3) : dosage);

    private static Study StudyOf(params (string? Chromosome, double[] Snp)[] genes) =>
        new()
        {
            SampleIds = new string[genes[0].Snp.Length],
            Variants = new Variant[genes.Length],
            Genotypes = new InMemoryGenotypes([.. genes.Select(gene => gene.Snp)]),
            Genes =
            [
                .. genes.Select(
                    (gene, index) =>
                        new Gene($"g{index}", gene.Chromosome, (100 * index) + 1, (100 * index) + 10, [index])
                ),
            ],
            SampleSets = [],
            Traits = [],
        };
}
