using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Tests.Worker.ComponentScan;

/// <summary>Each way of passing the line without an interaction gets its own verdict.</summary>
internal sealed class VerdictTests
{
    private const int Samples = 3000;

    [TestCase("2", 1, Verdict.Supported)]
    [TestCase("1", 2_000_002, Verdict.Supported)]
    [TestCase("1", 2_000_001, Verdict.Linked)]
    [TestCase("1", 0, Verdict.Supported)]
    [TestCase("0", 0, Verdict.Supported)]
    public void IndependentGenesAreLinkedOnlyWithinTwoMegabases(string chromosome, long position, Verdict verdict)
    {
        RandomStudy random = TwoSnps(chromosome, position);
        random.Traits.Add(random.Trait(0, 1, 0, 1));

        Assert.That(VerdictOf(random), Is.EqualTo(verdict));
    }

    [TestCase("2", 1, Verdict.Supported)]
    [TestCase("1", 90_000_000, Verdict.Linked)]
    [TestCase("0", 0, Verdict.Linked)]
    public void DependentGenesAreLinkedUnlessOnTwoChromosomes(string chromosome, long position, Verdict verdict)
    {
        RandomStudy random = TwoSnps(chromosome, position);
        random.Genes[0][0].AsSpan(0, Samples / 4).CopyTo(random.Genes[1][0]);
        random.Traits.Add(random.Trait(0, 1, 0, 1));

        Assert.That(VerdictOf(random), Is.EqualTo(verdict));
    }

    [Test]
    public void AnOutlierIsFragile()
    {
        RandomStudy random = TwoSnps("2", 1);
        foreach (double[][] gene in random.Genes)
        {
            gene[0] = [.. gene[0].Select(_ => random.Random.NextDouble() < 0.03 ? 1.0 : 0)];
            gene[0][0] = 2;
        }

        random.Traits.Add([.. random.Noise().Select((noise, i) => i == 0 ? 40 : noise)]);

        Assert.That(VerdictOf(random), Is.EqualTo(Verdict.Fragile));
    }

    [Test]
    public void EffectsThatAddOnTheLogScaleDependOnTheScale()
    {
        RandomStudy random = TwoSnps("2", 1);
        random.Traits.Add([
            .. random
                .Noise(0.5)
                .Select((noise, i) => Math.Exp(noise + 0.35 * (random.Genes[0][0][i] + random.Genes[1][0][i]))),
        ]);

        Assert.That(VerdictOf(random), Is.EqualTo(Verdict.Scale));
    }

    [Test]
    public void MainEffectsAloneHaveNone()
    {
        RandomStudy random = TwoSnps("2", 1);
        random.Traits.Add(random.Trait(0, 1, 2, 0));

        Assert.That(VerdictOf(random), Is.EqualTo(Verdict.None));
    }

    [Test]
    public void AKernelScansProcessesShareATraitsBackground()
    {
        using var scratch = new ScratchFolder();
        RandomStudy random = TwoSnps("2", 1);
        random.Traits.Add(random.Trait(0, 1, 1, 0));
        var kept = new KeptBackgrounds(scratch["backgrounds"], "the run");

        Assert.That(Background(kept), Is.EqualTo([0, 1]).And.EqualTo(kept.Find(0)));
        kept.Keep(0, [1]);
        Assert.That(Background(kept), Is.EqualTo([1]));
        Assert.That(Background(new KeptBackgrounds(scratch["backgrounds"], "another run")), Is.EqualTo([0, 1]));

        int[] Background(KeptBackgrounds backgrounds) =>
            TraitModels.OnDemand(random.Build(), _ => null, threads: 2, backgrounds).Trait(0).Fit.BackgroundGenes;
    }

    private static RandomStudy TwoSnps(string secondChromosome, long secondPosition)
    {
        var random = new RandomStudy(1, Samples)
        {
            Place = i => new Variant($"v{i}", i == 0 ? "1" : secondChromosome, i == 0 ? 1 : secondPosition, "A", "G"),
        };
        random.Genes.AddRange([Snp()], [Snp()]);
        return random;

        double[] Snp() =>
            [.. Enumerable.Range(0, Samples).Select(_ => (double)random.Random.Next(2) + random.Random.Next(2))];
    }

    private static Verdict VerdictOf(RandomStudy random) =>
        InProcessScan
            .Of(
                random.Build(),
                new ScanSettings
                {
                    Screen = ScreenKind.Robust,
                    FollowUpP = 1,
                    Alpha = 1e-6,
                }
            )
            .Rows.Single()
            .Verdict;
}
