using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Partners;

/// <summary>Unrelated samples whose genes have one SNP each.</summary>
internal static class PartnerCohort
{
    private const int Samples = 3000;
    private const int Causal = 8;

    public static RandomStudy Unlinked(int genes)
    {
        RandomStudy study = StudyFiles.Apart(seed: 1, Samples);
        study.Genes.AddRange(Enumerable.Range(0, genes).Select(_ => new[] { study.Snp(0.5) }));
        return study;
    }

    public static double Centred(this RandomStudy study, int gene, int sample) => study.Genes[gene][0][sample] - 1;

    /// <summary>The first genes' additive effects, with the variance 1.</summary>
    public static double Summed(this RandomStudy study, int sample) =>
        Enumerable.Range(0, Causal).Sum(gene => study.Centred(gene, sample)) / Math.Sqrt(Causal / 2.0);

    public static void AddTrait(this RandomStudy study, Func<int, double, double> ofSampleAndNoise) =>
        study.Traits.Add([.. study.Noise().Select((noise, i) => ofSampleAndNoise(i, noise))]);
}
