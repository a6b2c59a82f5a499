using System.Collections;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Signals;

/// <summary>
/// Counts the samples that carry both burdens of a hit, on whom the evidence for its interaction rests. Beside a gene
/// of common SNPs, the minor allele of that gene's best SNP takes the place of the second burden.
/// </summary>
internal sealed class DoubleCarriers(Study study)
{
    private const long CachedBytes = 64 << 20;

    private readonly BoundedCache<(int Set, int Variant), BitArray> _carriers = new(CachedBytes, bits =>
        64 + bits.Length / 8
    );

    /// <summary>NaN for a pair without a burden.</summary>
    public double Of(int trait, in PairRow hit)
    {
        Gene first = study.Genes[hit.Gene1];
        Gene second = study.Genes[hit.Gene2];
        if (!(first.IsBurden || second.IsBurden))
        {
            return double.NaN;
        }

        int one = first.Variants is [var onlyOfFirst] ? onlyOfFirst : hit.Tag1;
        int other = second.Variants is [var onlyOfSecond] ? onlyOfSecond : hit.Tag2;
        if (one < 0 || other < 0)
        {
            return double.NaN;
        }

        int set = study.Traits[trait].SampleSet;
        BitArray both = new BitArray(CarriersOf(set, one)).And(CarriersOf(set, other));
        int[] words = new int[(both.Length + 31) / 32];
        both.CopyTo(words, 0);
        return words.Sum(int.PopCount);
    }

    private BitArray CarriersOf(int set, int variant) => _carriers.Get((set, variant), () =>
        {
            double[] all = new double[study.SampleIds.Count];
            study.Genotypes.Read(variant, firstSample: 0, all);
            double[] dosages = Array.ConvertAll(study.SampleSets[set].Samples, sample => all[sample]);
            bool countsMajor = variant < study.SnpCount && dosages.Where(double.IsFinite).Average() > 1;
            return new BitArray(Array.ConvertAll(dosages, dosage => (countsMajor ? 2 - dosage : dosage) >= 0.5));
        });
}
