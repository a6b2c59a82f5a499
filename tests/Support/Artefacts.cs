namespace Spa3G.Tests.Support;

/// <summary>
/// Studies of one SNP a gene. In t0 no genes interact on the scale on which they act, though some seem to. t1 is its
/// twin, in which g2 does interact with g3.
/// </summary>
internal static class Artefacts
{
    public static RandomStudy Of(string kind) =>
        kind switch
        {
            "levelling" => Levelling(),
            "phenocopies" => Phenocopies(),
            "dominant" => Dominant(),
            "ancestries" => Ancestries(),
            "mismapped" => Mismapped(),
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };

    /// <summary>
    /// A cohort whose traits come in threes: a true interaction of g2 with g3, main effects that level off, and
    /// dominance at g6, which is linked to g7. Every seed gives the same three kinds.
    /// </summary>
    public static RandomStudy Repeating(int seed, int copies)
    {
        const int samples = 2000;
        RandomStudy study = StudyFiles.Apart(seed, samples);
        study.Genes.AddRange(Enumerable.Range(0, 7).Select(_ => new[] { study.Snp(0.35) }));
        study.Genes.Add([
            [.. study.Genes[6][0].Zip(study.Snp(0.35), (own, other) => study.Random.NextDouble() < 0.7 ? own : other)],
        ]);
        for (int copy = 0; copy < copies; copy++)
        {
            study.Traits.AddRange(
                Trait(snp => 0.5 * snp(2) * snp(3), noise: 1),
                Trait(snp => Math.Tanh(0.6 * (2 + snp(0) + snp(1) + snp(4))), noise: 0.15),
                Trait(snp => snp(6) == 0 ? 1.5 : 0, noise: 1)
            );
        }

        return study;

        double[] Trait(Func<Func<int, double>, double> mean, double noise) =>
            [.. study.Noise(noise).Select((error, sample) => error + mean(gene => study.Genes[gene][0][sample] - 1))];
    }

    private static RandomStudy Levelling()
    {
        RandomStudy study = Unlinked(samples: 3000, genes: 6);
        return study.WithTwins(0.25, (snp, added) =>
            Math.Tanh(0.5 * (1 + snp(0) + snp(1) + snp(4) + snp(5) + added)) + 0.15 * study.Random.NextNormal()
        );
    }

    // A tenth of all people are cases for another cause.
    private static RandomStudy Phenocopies()
    {
        RandomStudy study = Unlinked(samples: 20_000, genes: 6);
        return study.WithTwins(1, (snp, added) =>
            Math.Max(study.Status(-2.5 + 2.2 * (snp(0) + snp(1) + snp(4)) + added), study.Status(-2.2))
        );
    }

    // The additive fit of g0 misses the risks of its genotypes, and so misjudges what g1 can add to each.
    private static RandomStudy Dominant()
    {
        RandomStudy study = Unlinked(samples: 20_000, genes: 6);
        return study.WithTwins(0.8, (snp, added) => study.Status((snp(0) > -1 ? 1.5 : -4) + 1.6 * snp(1) + added));
    }

    // Every SNP but the first four is commoner in one group, and g0 acts in that group alone.
    private static RandomStudy Ancestries()
    {
        const int samples = 2000;
        RandomStudy study = Unlinked(samples, genes: 4);
        for (int gene = 4; gene < 80; gene++)
        {
            study.Genes.Add([
                [.. study.Snp(0.25)[..(samples / 2)], .. study.Snp(0.75)[(samples / 2)..]],
            ]);
        }

        int drawn = 0;
        return study.WithTwins(0.7, (snp, added) =>
            (drawn++ % samples < samples / 2 ? snp(0) : 0) + added + study.Random.NextNormal()
        );
    }

    // g0 and g1 are one locus with r² = 0.16, and an untyped allele lies on the haplotype that has both.
    private static RandomStudy Mismapped()
    {
        const int samples = 6000;
        RandomStudy study = Unlinked(samples, genes: 6);
        double[] untyped = new double[samples];
        (double[] first, double[] second) = (new double[samples], new double[samples]);
        for (int haplotype = 0; haplotype < 2 * samples; haplotype++)
        {
            int ofFirst = study.Random.Next(2);
            int ofSecond = study.Random.NextDouble() < 0.7 ? ofFirst : 1 - ofFirst;
            first[haplotype / 2] += ofFirst;
            second[haplotype / 2] += ofSecond;
            untyped[haplotype / 2] += ofFirst * ofSecond;
        }

        (study.Genes[0], study.Genes[1]) = ([first], [second]);
        int drawn = 0;
        return study.WithTwins(0.4, (_, added) => 1.5 * untyped[drawn++ % samples] + added + study.Random.NextNormal());
    }

    private static RandomStudy Unlinked(int samples, int genes)
    {
        RandomStudy study = StudyFiles.Apart(seed: 1, samples);
        study.Genes.AddRange(Enumerable.Range(0, genes).Select(_ => new[] { study.Snp(0.5) }));
        return study;
    }

    private static double Status(this RandomStudy study, double logOdds) =>
        study.Random.NextDouble() < 1 / (1 + Math.Exp(-logOdds)) ? 1 : 0;

    /// <param name="draw">The next sample's trait, from its dosages less 1 and the interaction to be added.</param>
    private static RandomStudy WithTwins(
        this RandomStudy study,
        double effect,
        Func<Func<int, double>, double, double> draw
    )
    {
        study.Traits.AddRange(Trait(0), Trait(effect));
        return study;

        double[] Trait(double size) =>
            [
                .. Enumerable
                    .Range(0, study.Genes[0][0].Length)
                    .Select(Func<int, double> (sample) => gene => study.Genes[gene][0][sample] - 1)
                    .Select(snp => draw(snp, size * snp(2) * snp(3))),
            ];
    }
}
