using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Partners;

/// <summary>Traits that only seem to interact with a partner, each beside one that does. Genes have one SNP.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class PartnerVerdictTests
{
    [Test]
    public void OnlyATrueInteractionWithAnExposureIsSupported()
    {
        RandomStudy study = PartnerCohort.Unlinked(genes: 20);
        double[] exposure = study.Noise();
        double[] confounder = [.. study.Noise().Select((noise, i) => noise + study.Centred(10, i))];
        study.Covariates.AddRange(new Covariate("dose", exposure), new Covariate("other", confounder));
        study.AddTrait((i, noise) => 0.25 * study.Centred(10, i) * exposure[i] + noise);
        study.AddTrait((i, noise) => Math.Exp(0.5 * (study.Summed(i) + exposure[i])) + 0.3 * noise);
        study.AddTrait((i, noise) => confounder[i] * exposure[i] + noise);
        study.AddTrait((i, noise) => Math.Pow(exposure[i], 4) * noise);

        ILookup<string, string> verdicts = Hits(study, "gxe", "--exposure", "dose")
            .ToLookup(row => row["trait"], Verdict);

        Assert.That(verdicts["t0"], Is.EqualTo(["g10 supported NA"]));
        Assert.That(verdicts["t1"], Is.Not.Empty.And.None.Contains("supported").And.Some.EndsWith("scale curve"));
        Assert.That(verdicts["t2"], Is.Empty);
        Assert.That(verdicts["t3"], Is.Not.Empty.And.All.EndsWith("fragile variance"));
    }

    [Test]
    public void AGeneThatPredictsTheExposureIsLinked()
    {
        RandomStudy study = PartnerCohort.Unlinked(genes: 20);
        double[] exposure = [.. study.Noise().Select((noise, i) => noise + 0.4 * study.Centred(10, i))];
        study.Covariates.Add(new Covariate("dose", exposure));
        study.AddTrait((i, noise) => 0.3 * study.Centred(10, i) * exposure[i] + noise);

        Assert.That(Hits(study, "gxe", "--exposure", "dose").Select(Verdict), Is.EqualTo(["g10 linked linkage"]));
    }

    [Test]
    public void RelativesSharedResponseGivesNoHitUnderKinship()
    {
        RandomStudy study = Sibships.Of(seed: 1, samples: 800, siblings: 40, snps: 400);
        double[] sex = [.. Enumerable.Range(0, 800).Select(i => (double)(i % 2))];
        double[] ofFamily = study.Noise();
        study.Covariates.Add(new Covariate("sex", sex));
        study.AddTrait((i, noise) => (2 * sex[i] - 1) * ofFamily[i / 40] + noise);

        Assert.That(Hits(study, "gxe", "--exposure", "sex"), Has.Length.GreaterThan(20));
        Assert.That(
            Hits(study, "gxe", "--exposure", "sex", "--kinship", "auto").Select(row => row["p_model"]),
            Is.Empty
        );
    }

    [Test]
    public void OnlyAGeneThatChangesTheBackgroundsEffectIsAHub()
    {
        RandomStudy study = PartnerCohort.Unlinked(genes: 20);
        study.AddTrait((i, noise) => (1 + 0.3 * study.Centred(10, i)) * study.Summed(i) + noise);
        study.AddTrait((i, noise) => Math.Exp(0.5 * (study.Summed(i) + noise)));
        study.AddTrait((i, noise) => study.Summed(i) + noise);

        ILookup<string, string> verdicts = Hits(study, "hubs").ToLookup(row => row["trait"], Verdict);

        Assert.That(verdicts["t0"], Is.EqualTo(["g10 supported NA"]));
        Assert.That(verdicts["t1"], Is.Not.Empty.And.None.Contains("supported"));
        Assert.That(verdicts["t2"], Is.Empty);
    }

    private static string Verdict(TsvRow row) => $"{row["gene"]} {row["verdict"]} {row["reason"]}";

    private static TsvRow[] Hits(RandomStudy study, string command, params string[] options)
    {
        using var scratch = new ScratchFolder();
        // The dozen traits of these tests share the usual alpha.
        Cli.Run([
                command,
                .. new StudyFiles(scratch, study).Inputs,
                .. options,
                "--alpha",
                "0.005",
                "--out",
                scratch["run"],
            ])
            .Succeeded();
        return [.. Tsv.Read(scratch[$"run/{command}.tsv"]).Where(row => row["verdict"] != "none")];
    }
}
