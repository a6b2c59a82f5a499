using System.Numerics;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Preparation.Kinship;

/// <summary>
/// Finds the samples whose genotypes are all but identical, without comparing all pairs: such samples nearly always
/// agree in some whole word of calls.
/// </summary>
internal sealed class DuplicateSamples
{
    private const int Words = 32;
    private const int SnpsInWord = 16;
    private const int FewestSnps = 100;

    // Each SNP is the commonest of this many neighbours.
    private const int Candidates = 4;
    private const double LeastFrequency = 0.05;

    // Of the share of calls in which two samples of the study usually differ. Siblings have about 0.6.
    private const double MostDifference = 0.1;

    // Where many samples agree in a word, each is compared with only so many of them.
    private const int MostPartners = 64;

    // With a matrix from a file the study holds only the genes' SNPs, and relatives share a few genes by chance.
    private const int FewestGenes = 20;

    private const uint LowBits = 0x5555_5555;

    // Two bits a call, and one row of words a sample. A word's SNPs are spread over the genome.
    private readonly uint[] _calls;
    private readonly int _samples;
    private readonly int _snps;
    private readonly double _usualDifference;

    private DuplicateSamples(Study study)
    {
        _samples = study.SampleIds.Count;
        _calls = new uint[_samples * Words];
        Array.Fill(_calls, LowBits * HardCall.Missing);
        int[] spaced = EvenSample.Of(
            [.. Enumerable.Range(0, study.SnpCount)],
            Math.Min(study.SnpCount, Candidates * Words * SnpsInWord)
        );
        int neighbours = Math.Max(1, (int)Math.Ceiling((double)spaced.Length / (Words * SnpsInWord)));
        foreach (int[] stretch in spaced.Chunk(neighbours))
        {
            int[] codes = stretch.Select(variant => CodesOf(study, variant)).MaxBy(ChanceOfDiffering)!;
            if (ChanceOfDiffering(codes) >= 2 * LeastFrequency * (1 - LeastFrequency))
            {
                Store(codes, _snps++);
                _usualDifference += ChanceOfDiffering(codes);
            }
        }

        _usualDifference /= Math.Max(1, _snps);
    }

    /// <summary>For a study under kinship.</summary>
    public static string[] Warnings(Study study)
    {
        if (study.HasKinshipFile && study.Genes.Count < FewestGenes)
        {
            return [];
        }

        var search = new DuplicateSamples(study);
        List<(int First, int Second)> pairs = search._snps < FewestSnps ? [] : search.Pairs();
        IEnumerable<string> named = pairs.Select(pair =>
            $"{study.SampleIds[pair.First]} and {study.SampleIds[pair.Second]}"
        );
        return pairs.Count == 0
            ? []
            :
            [
                $"The genotypes are all but identical in {Phrase.Count(pairs.Count, "pair")} of samples: "
                    + $"{Phrase.List(named)}. "
                    + "Twins, clones and replicated lines are legitimate, if each was measured by itself. "
                    + "If one individual was entered twice, give one of its IDs to --remove: a repeated trait value "
                    + "drives the heritability up, and can pass for an interaction. "
                    + "`plink2 --king-cutoff 0.354` makes such a list.",
            ];
    }

    private static int[] CodesOf(Study study, int variant)
    {
        double[] dosages = new double[study.SampleIds.Count];
        study.Genotypes.Read(variant, firstSample: 0, dosages);
        return Array.ConvertAll(dosages, dosage => HardCall.CodeOf(Math.Round(dosage)));
    }

    private static double ChanceOfDiffering(int[] codes)
    {
        double[] counts = [codes.Count(HardCall.Zero), codes.Count(HardCall.One), codes.Count(HardCall.Two)];
        double called = Math.Max(1, counts.Sum());
        return counts.Sum(count => count * (called - count)) / (called * called);
    }

    private void Store(int[] codes, int snp)
    {
        int shift = 2 * (snp / Words);
        for (int sample = 0; sample < _samples; sample++)
        {
            ref uint word = ref _calls[sample * Words + snp % Words];
            word = (word & ~(3u << shift)) | ((uint)codes[sample] << shift);
        }
    }

    // Each sample with the first that it repeats.
    private List<(int First, int Second)> Pairs()
    {
        int[] firstAlike = [.. Enumerable.Range(0, _samples)];
        for (int word = 0; word < Words; word++)
        {
            ulong[] keys =
            [
                .. Enumerable
                    .Range(0, _samples)
                    .Select(sample => ((ulong)_calls[sample * Words + word] << 32) | (uint)sample),
            ];
            Array.Sort(keys);
            for (int start = 0, place = 1; place < keys.Length; place++)
            {
                start = keys[place] >> 32 == keys[start] >> 32 ? start : place;
                int sample = (int)keys[place];
                foreach (ulong key in keys.AsSpan(start, Math.Min(MostPartners, place - start)))
                {
                    if ((int)key < firstAlike[sample] && AreAlike((int)key, sample))
                    {
                        firstAlike[sample] = (int)key;
                    }
                }
            }
        }

        return [.. firstAlike.Select((first, sample) => (first, sample)).Where(pair => pair.first != pair.sample)];
    }

    private bool AreAlike(int first, int second)
    {
        int compared = 0;
        int different = 0;
        for (int word = 0; word < Words; word++)
        {
            (uint one, uint other) = (_calls[first * Words + word], _calls[second * Words + word]);
            uint bothCalled = Unlike(one, LowBits * HardCall.Missing) & Unlike(other, LowBits * HardCall.Missing);
            compared += BitOperations.PopCount(bothCalled);
            different += BitOperations.PopCount(bothCalled & Unlike(one, other));
        }

        return compared >= _snps / 2 && different <= MostDifference * _usualDifference * compared;
    }

    // The low bit of each call that differs.
    private static uint Unlike(uint one, uint other) => ((one ^ other) | ((one ^ other) >> 1)) & LowBits;
}
