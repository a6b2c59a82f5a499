using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Signals;

/// <summary>
/// The largest r² between two genes' SNPs, for grouping hits. Large genes and cohorts are thinned evenly.
/// </summary>
internal sealed class Linkage
{
    private const int MostSamples = 2048;
    private const int MostSnps = 64;
    private const int BytesPerCachedPair = 64;

    private readonly AxesCohort _cohort;
    private readonly SnpSet?[] _snps;
    private readonly Dictionary<GeneCouple, float> _known = [];
    private readonly long _mostCachedPairs;

    public Linkage(Study study, long cachedBytes)
    {
        int samples = Math.Min(study.SampleIds.Count, MostSamples);
        var thinned = new Study
        {
            SampleIds = new string[samples],
            Variants = study.Variants,
            Genotypes = samples == study.SampleIds.Count ? study.Genotypes : new Thinned(study, cachedBytes),
            Genes = study.Genes,
            SampleSets = [new SampleSet([.. Enumerable.Range(0, samples)], [], [])],
            Traits = [],
        };
        _cohort = new AxesCohort(thinned, 0);
        _snps = new SnpSet[study.Genes.Count];
        _mostCachedPairs = cachedBytes / BytesPerCachedPair;
    }

    public double MaxR2(int gene1, int gene2)
    {
        var couple = GeneCouple.Of(gene1, gene2);
        if (!_known.TryGetValue(couple, out float r2))
        {
            if (_known.Count >= _mostCachedPairs)
            {
                _known.Clear();
            }

            // In single precision, so that no processor's rounding decides a tie.
            r2 = (float)SnpProducts.MaxR2(_cohort, SnpsOf(gene1), SnpsOf(gene2), Scratch.OfThread);
            _known[couple] = r2;
        }

        return r2;
    }

    private SnpSet SnpsOf(int gene) =>
        _snps[gene] ??= SnpSet.Of(_cohort, Thin(_cohort.Study.Genes[gene].Variants, MostSnps), Scratch.OfThread);

    private static T[] Thin<T>(T[] all, int most)
    {
        var some = new T[Math.Min(all.Length, most)];
        for (int place = 0; place < some.Length; place++)
        {
            some[place] = all[(long)place * all.Length / some.Length];
        }

        return some;
    }

    /// <summary>A large study's genotypes in <see cref="MostSamples"/> of its samples. For one thread.</summary>
    private sealed class Thinned(Study study, long cachedBytes) : IGenotypes
    {
        private readonly double[] _all = new double[study.SampleIds.Count];
        private readonly BoundedCache<int, InMemoryGenotypes> _variants = new(cachedBytes, _ => 9 * MostSamples);

        public void Read(int variant, int firstSample, Span<double> dosages) =>
            Of(variant).Read(0, firstSample, dosages);

        public ReadOnlySpan<byte> HardCalls(int variant) => Of(variant).HardCalls(0);

        private InMemoryGenotypes Of(int variant) => _variants.Get(variant, () =>
            {
                study.Genotypes.Read(variant, firstSample: 0, _all);
                return new InMemoryGenotypes([Thin(_all, MostSamples)]);
            });
    }
}
