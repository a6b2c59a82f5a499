using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Tests.Support;

/// <summary>Studies of siblings, with one SNP a gene.</summary>
internal static class Sibships
{
    public static RandomStudy Of(int seed, int samples, int siblings, int snps)
    {
        RandomStudy study = StudyFiles.Apart(seed, samples);
        for (int snp = 0; snp < snps; snp++)
        {
            double frequency = 0.2 + 0.6 * study.Random.NextDouble();
            double[] parents = new double[4];
            double[] dosages = new double[samples];
            for (int sample = 0; sample < samples; sample++)
            {
                if (sample % siblings == 0)
                {
                    parents = [.. parents.Select(_ => study.Random.NextDouble() < frequency ? 1.0 : 0)];
                }

                dosages[sample] = parents[study.Random.Next(2)] + parents[2 + study.Random.Next(2)];
            }

            study.Genes.Add([dosages]);
        }

        return study;
    }

    /// <summary>A variance of about 1 from all SNPs, and noise with this standard deviation.</summary>
    public static double[] Polygenic(this RandomStudy study, double noise = 1)
    {
        double[] values = study.Noise(noise);
        foreach (double[][] gene in study.Genes)
        {
            Vectors.AddScaled(study.Random.NextNormal() * Math.Sqrt(2.3 / study.Genes.Count), gene[0], values);
        }

        return values;
    }

    public static double[] AsCases(double[] values, double prevalence)
    {
        double cut = values.Order().ElementAt((int)((1 - prevalence) * values.Length));
        return [.. values.Select(value => value >= cut ? 1.0 : 0)];
    }
}
