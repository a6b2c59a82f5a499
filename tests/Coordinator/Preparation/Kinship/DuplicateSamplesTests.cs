using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Preparation.Kinship;

internal sealed class DuplicateSamplesTests
{
    [Test]
    public void SiblingsAreNoDuplicates() =>
        Assert.That(DuplicateSamples.Warnings(WithTrait(Sibships.Of(1, 2000, siblings: 50, snps: 600))), Is.Empty);

    [Test]
    public void ASampleThatWasTypedAgainIsNamedDespiteErrorsAndMissingCalls()
    {
        RandomStudy random = Sibships.Of(1, samples: 400, siblings: 4, snps: 600);
        foreach (double[] snp in random.Genes.Select(gene => gene[0]))
        {
            snp[300] = random.Random.NextDouble() switch
            {
                < 0.01 => random.Random.Next(3),
                < 0.04 => double.NaN,
                _ => snp[17],
            };
        }

        Assert.That(
            DuplicateSamples.Warnings(WithTrait(random)).Single(),
            Does.Contain("in 1 pair of samples: s17 and s300.").And.Contain("Twins")
        );
    }

    [Test]
    public void SamplesWithoutCallsAreNoDuplicates()
    {
        RandomStudy random = Sibships.Of(1, samples: 100, siblings: 1, snps: 600);
        random.Genes.ForEach(gene => gene[0].AsSpan(0, 5).Fill(double.NaN));

        Assert.That(DuplicateSamples.Warnings(WithTrait(random)), Is.Empty);
    }

    [Test]
    public void SingletonsHaveNoPartInTheKinship([Values(1, 2)] int copies, [Values] bool ofReference)
    {
        RandomStudy random = Sibships.Of(1, samples: 60, siblings: 4, snps: 30);
        Study without = WithTrait(random);
        double[] singleton = [.. Enumerable.Range(0, 60).Select(sample => sample == 7 ? copies : 0)];
        random.Genes.Add([
            [.. singleton.Select(dosage => ofReference ? 2 - dosage : dosage)],
        ]);
        Study study = random.Build();

        double[] expected = Relationships.Matrix(without, without.SampleSets[0], threads: 1);

        Assert.That(Relationships.Matrix(study, study.SampleSets[0], threads: 1), Is.EqualTo(expected).Within(1e-12));
        Assert.That(KinshipSnps.Choose(new AxesCohort(study, 0), most: 100, threads: 1), Has.Length.EqualTo(30));
    }

    private static Study WithTrait(RandomStudy random)
    {
        random.Traits.Add(random.Noise());
        return random.Build();
    }
}
