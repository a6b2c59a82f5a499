using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// The variance of a product's score under a mixed model, over the variance that the tests assume. The polygenic
/// residual has lost a part of every product that relatives share, so among them it is below 1.
/// </summary>
public sealed class VarianceRatio
{
    public const double Least = 0.5;

    /// <summary>From here on the ratio is taken as 1.</summary>
    public const double NearlyOne = 0.95;

    public const int FewestGenes = 100;

    private const int MostGenes = 512;
    private const int Products = 256;
    private const int Probes = 32;
    private const int MostEntriesAtOnce = 4 << 20;

    // The chi-square at which the products' mean tail is matched, since hits lie in the tail.
    private const double Tail = 40;

    // Not --seed: a scan and `pair` must find the same ratio.
    private const long Seed = 0x726174696F;

    private readonly AxesCohort _cohort;
    private readonly MixedModel _model;
    private readonly TagSet[] _genes;

    // The variance of each sample's residual, as the tests assume it, where the residual has the length 1.
    private readonly double[] _assumed;

    private VarianceRatio(AxesCohort cohort, MixedModel model, TagSet[] genes)
    {
        _cohort = cohort;
        _model = model;
        _genes = genes;
        _assumed = new double[cohort.SampleCount];
        model.Response.FillVariances(_assumed);
    }

    /// <summary>From the products of the first tags of evenly spaced genes, on different chromosomes.</summary>
    internal static double Estimate(CohortAxes axes, MixedModel model)
    {
        AxesCohort cohort = axes.Cohort;
        int[] varying = [.. Enumerable.Range(0, cohort.Study.Genes.Count).Where(cohort.Varies)];
        if (varying.Length < FewestGenes)
        {
            return 1;
        }

        TagSet[] genes =
        [
            .. EvenSample.Of(varying, Math.Min(MostGenes, varying.Length)).Where(axes.HasAxes).Select(axes.TagsOf),
        ];
        GenePair[] pairs = UnlinkedPairs(cohort.Study, genes);
        if (pairs.Length < Products)
        {
            return 1;
        }

        // The ratio in the tail is at least the mean one, so the result is at least what is seen.
        var estimate = new VarianceRatio(cohort, model, genes);
        double seen = estimate.Seen(pairs);
        if (seen >= NearlyOne)
        {
            return 1;
        }

        new SeededRandom(Seed).Shuffle<GenePair>(pairs);
        double[] expected = estimate.Expected(pairs[..Products]);
        double inTail = -Tail / 2 / Math.Log(expected.Average(one => Math.Exp(-Tail / 2 / one)));

        // More is seen than expected where relatives also share dominance, epistasis or a cage.
        double ratio = inTail * Math.Max(1, seen / expected.Average());
        return ratio < NearlyOne ? Math.Max(Least, ratio) : 1;
    }

    private static GenePair[] UnlinkedPairs(Study study, TagSet[] genes)
    {
        string[] chromosomes = Array.ConvertAll(genes, tags =>
            study.Variants[tags.VariantOf(0, study.Kernel)].Chromosome
        );
        return
        [
            .. from first in Enumerable.Range(0, genes.Length)
            from second in Enumerable.Range(first + 1, genes.Length - first - 1)
            where chromosomes[first] != chromosomes[second] || chromosomes[first] == Variant.UnknownChromosome
            select new GenePair(first, second),
        ];
    }

    // The mean of (w'r)^2 / (w' diag(assumed) w) over the products w.
    private double Seen(GenePair[] pairs)
    {
        Scratch work = Scratch.OfThread;
        using Scratch.Frame frame = work.Enter();
        Matrix scores = work.Zeros(_genes.Length, _genes.Length);
        Matrix variances = work.Zeros(_genes.Length, _genes.Length);
        for (int start = 0; start < _assumed.Length; start += RowProducts.Stretch)
        {
            using Scratch.Frame ofStretch = work.Enter();
            Matrix tags = work.Take(_genes.Length, Math.Min(RowProducts.Stretch, _assumed.Length - start));
            Matrix weighted = work.Take(tags.Rows, tags.Columns);
            for (int gene = 0; gene < _genes.Length; gene++)
            {
                _genes[gene].Decode(_cohort, firstTag: 0, start, tags.SliceRows(gene, 1), work);
            }

            RowProducts.Weigh(tags, _model.Response.Residual.AsSpan(start), weighted);
            RowProducts.Best.Add(weighted, tags, scores);
            Vectors.Multiply(tags.Storage, tags.Storage, tags.Storage);
            RowProducts.Weigh(tags, _assumed.AsSpan(start), weighted);
            RowProducts.Best.Add(weighted, tags, variances);
        }

        return pairs.Average(pair => Math.Pow(scores[pair.Gene1, pair.Gene2], 2) / variances[pair.Gene1, pair.Gene2]);
    }

    // w'Pw / tr(P) / (w' diag(assumed) w) for each product w. The trace is the mean of z'Pz over random signs z.
    private double[] Expected(GenePair[] pairs)
    {
        int samples = _assumed.Length;
        double[] assumed = new double[pairs.Length];
        List<double> forms = [];
        int atOnce = Math.Max(1, MostEntriesAtOnce / samples / PackedKinship.Lanes) * PackedKinship.Lanes;
        foreach (int[] places in Enumerable.Range(0, pairs.Length + Probes).Chunk(atOnce))
        {
            var rows = new Matrix(places.Length, samples);
            foreach ((int row, int place) in places.Index())
            {
                if (place < pairs.Length)
                {
                    assumed[place] = FillProduct(pairs[place], rows.Row(row));
                }
                else
                {
                    new SeededRandom(Seed, place).FillWithSigns(rows.Row(row));
                }
            }

            Matrix moments = _model.Moments(rows);
            forms.AddRange(Enumerable.Range(0, places.Length).Select(row => moments[row, row]));
        }

        double trace = forms[pairs.Length..].Average();
        return [.. assumed.Zip(forms, (variance, form) => form / trace / variance).Where(double.IsFinite)];
    }

    // After the fixed effects. Returns the variance that the tests assume of its score.
    private double FillProduct(GenePair pair, Span<double> product)
    {
        Scratch work = Scratch.OfThread;
        using Scratch.Frame frame = work.Enter();
        Matrix tags = work.Take(2, product.Length);
        _genes[pair.Gene1].Decode(_cohort, firstTag: 0, firstSample: 0, tags.SliceRows(0, 1), work);
        _genes[pair.Gene2].Decode(_cohort, firstTag: 0, firstSample: 0, tags.SliceRows(1, 1), work);
        Vectors.Multiply(tags.Row(0), tags.Row(1), product);
        GramSchmidt.Remove(_model.FixedEffects.Rows, product);
        Vectors.Multiply(product, product, tags.Row(0));
        return Vectors.Dot(tags.Row(0), _assumed);
    }
}
