using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Worker.ComponentScan;

/// <summary>Linkage that the files' chromosomes and positions hide. Genes 0 and 1 always interact strongly.</summary>
internal sealed class LinkageVerdictTests
{
    private const int Samples = 3000;

    [TestCase("X", "XY", "", Verdict.Linked)]
    [TestCase("PAR1", "X", "", Verdict.Linked)]
    [TestCase("PAR2", "23", "", Verdict.Linked)]
    [TestCase("23", "25", "24:9000000 26:16000", Verdict.Linked)]
    [TestCase("25", "X", "", Verdict.Linked)]
    [TestCase("X", "Y", "", Verdict.Supported)]
    [TestCase("23", "25", "29:1000", Verdict.Supported)]
    [TestCase("23", "X", "26:30000000", Verdict.Supported)]
    [TestCase("23", "25", "24:1000 25:30000000", Verdict.Supported)]
    public void NeighboursAreLinkedUnderAnyNameOfX(string first, string second, string others, Verdict verdict)
    {
        string[] places =
        [
            $"{first}:2600000",
            $"{second}:2700000",
            .. others.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ];
        RandomStudy random = At(places);
        random.Genes.AddRange(places.Select(_ => new[] { random.Snp(0.4) }));

        Assert.That(VerdictOf(random), Is.EqualTo(verdict));
    }

    // r is about the share of the samples that are copied.
    [Test]
    public void AlikeTagsAreLinkedOnAnyChromosomes(
        [Values(0.5, 0.6, 0.9)] double copied,
        [Values(ScreenKind.Robust, ScreenKind.Interaction)] ScreenKind screen
    )
    {
        RandomStudy random = At("1:100", "2:100");
        double[] snp = random.Snp(0.4);
        random.Genes.AddRange([snp], [Copy(snp, random.Snp(0.4), copied)]);

        Assert.That(VerdictOf(random, screen), Is.EqualTo(copied * copied < 0.3 ? Verdict.Supported : Verdict.Linked));
    }

    [Test]
    public void OneMisplacedSnpLinksAGeneUnlessItIsTooRareToBeATag(
        [Values(0.3, 0.004)] double frequency,
        [Values] KernelKind kernel
    )
    {
        RandomStudy random = At("1:100", "1:200", "2:100", "2:200");
        double[] misplaced = random.Snp(frequency);
        random.Genes.AddRange([random.Snp(0.4), misplaced], [random.Snp(0.4), misplaced]);

        Assert.That(
            VerdictOf(random, kernel: kernel),
            Is.EqualTo(frequency > 0.1 ? Verdict.Linked : Verdict.Supported)
        );
    }

    // The near copy is just alike enough to the other gene, and the first SNP just not.
    [Test]
    public void ASnpThatRepeatsAnEarlierOneIsNoTag([Values] bool copyComesFirst)
    {
        RandomStudy random = At("1:100", "1:200", "2:100");
        double[] snp = [.. random.Noise(0.2).Select(noise => 1 + noise)];
        double[] other = [.. snp.Zip(random.Noise(0.2), (x, noise) => 1 + 0.48 * (x - 1) + 0.88 * noise)];
        double[] nearCopy = [.. snp.Zip(other, (x, y) => x + 0.2 * (y - 1))];
        random.Genes.AddRange(copyComesFirst ? [nearCopy, snp] : [snp, nearCopy], [other]);

        Assert.That(VerdictOf(random, effect: 20), Is.EqualTo(copyComesFirst ? Verdict.Linked : Verdict.Supported));
    }

    [Test]
    public void WhatAncestryExplainsIsNoLinkage([Values] bool adjusted)
    {
        RandomStudy random = At("1:100", "2:100");
        random.Genes.AddRange([Stratified()], [Stratified()]);
        if (adjusted)
        {
            random.Covariates.Add(
                new("population", [.. Enumerable.Range(0, Samples).Select(i => i < Samples / 2 ? 1.0 : 0)])
            );
        }

        Assert.That(VerdictOf(random, effect: 3), Is.EqualTo(adjusted ? Verdict.Supported : Verdict.Linked));

        double[] Stratified() => Copy(random.Snp(0.05), random.Snp(0.95), 0.5);
    }

    private static double[] Copy(double[] source, double[] rest, double share) =>
        [.. source.Select((dosage, i) => i < share * Samples ? dosage : rest[i])];

    private static RandomStudy At(params string[] places) =>
        new(1, Samples)
        {
            Place = i => new Variant(
                $"v{i}",
                places[i].Split(':')[0],
                Convert.ToInt64(places[i].Split(':')[1], 10),
                "A",
                "G"
            ),
        };

    private static Verdict VerdictOf(
        RandomStudy random,
        ScreenKind screen = ScreenKind.Robust,
        KernelKind kernel = KernelKind.AlleleMatching,
        double effect = 1
    )
    {
        random.Traits.Add(random.Trait(0, 1, 0, effect));
        var settings = new ScanSettings
        {
            Screen = screen,
            FollowUpP = 1,
            Alpha = 1e-6,
        };
        return InProcessScan.Of(random.Build(kernel: kernel), settings).Rows[0].Verdict;
    }
}
