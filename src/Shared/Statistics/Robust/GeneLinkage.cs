using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>Whether dominance or an untyped variant could pass for two genes' interaction.</summary>
public sealed class GeneLinkage(Study study)
{
    public const long NearBases = 2_000_000;
    public const double DependentP = 1e-3;
    public const double AlikeR2 = 0.3;

    private const long TagBytes = 32 << 20;

    private readonly XChromosome _x = new(study.Variants);
    private readonly BoundedCache<(int Set, int Gene), GeneTags> _tags = new(TagBytes, tags => tags.Bytes);

    public bool IsLinked(AxesCohort cohort, GenePair genes, GeneAxes first, GeneAxes second) =>
        IsLinkedByPlace(first, second) || HaveTagsAlike(cohort, genes);

    private bool IsLinkedByPlace(GeneAxes first, GeneAxes second)
    {
        if (SharedSnps.Count(first.Snps.Variants, second.Snps.Variants) > 0)
        {
            return true;
        }

        double gap = Gap(Spans(first.Snps), Spans(second.Snps));
        return gap <= NearBases
            || (!double.IsPositiveInfinity(gap) && LogDependence(first, second) <= Math.Log(DependentP));
    }

    // Files misplace SNPs, and give one chromosome two names.
    private bool HaveTagsAlike(AxesCohort cohort, GenePair genes)
    {
        return TagsOf(genes.Gene1).AreAlike(cohort, TagsOf(genes.Gene2), AlikeR2);

        GeneTags TagsOf(int gene) => _tags.Get((cohort.SetIndex, gene), () => new GeneTags(cohort, gene));
    }

    /// <summary>n times the squared canonical correlations, against its chi-square under independence.</summary>
    internal static double LogDependence(GeneAxes first, GeneAxes second)
    {
        double squares = 0;
        for (int a = 0; a < first.Count; a++)
        {
            for (int b = 0; b < second.Count; b++)
            {
                double cosine =
                    Vectors.Dot(first.Rows.Row(a), second.Rows.Row(b)) / (first.Length(a) * second.Length(b));
                squares += cosine * cosine;
            }
        }

        return ChiSquare.LogTail(first.Rows.Columns * squares, first.Count * second.Count);
    }

    // The least distance in bases. It is infinite across chromosomes, and the largest double where it is unknown.
    private static double Gap(Stretch[] first, Stretch[] second) =>
        first.Min(one => second.Min(other => Gap(one, other)));

    private static double Gap(Stretch one, Stretch other)
    {
        if (one.Chromosome == Variant.UnknownChromosome || other.Chromosome == Variant.UnknownChromosome)
        {
            return double.MaxValue;
        }

        if (one.Chromosome != other.Chromosome)
        {
            return double.PositiveInfinity;
        }

        return one.Start > 0 && other.Start > 0
            ? Math.Max(one.Start - other.End, other.Start - one.End)
            : double.MaxValue;
    }

    // Runs of SNPs without a wide gap. A gene has one, and a pathway many; SNPs without a position make their own.
    private Stretch[] Spans(SnpSet snps)
    {
        if (snps.Variants is [var only] && only >= study.SnpCount)
        {
            Gene burden = study.Burdens[only - study.SnpCount];
            return [new Stretch(_x.Unify(study.Variants[only].Chromosome), burden.Start, burden.End)];
        }

        List<Stretch> spans = [];
        foreach (
            Variant variant in snps
                .Variants.Select(index => study.Variants[index])
                .Select(variant => variant with { Chromosome = _x.Unify(variant.Chromosome) })
                .OrderBy(variant => variant.Chromosome, StringComparer.Ordinal)
                .ThenBy(variant => variant.Position)
        )
        {
            if (
                spans is [.., var last]
                && last.Chromosome == variant.Chromosome
                && (last.Start > 0) == (variant.Position > 0)
                && variant.Position - last.End <= NearBases
            )
            {
                spans[^1] = last with { End = variant.Position };
            }
            else
            {
                spans.Add(new Stretch(variant.Chromosome, variant.Position, variant.Position));
            }
        }

        return [.. spans];
    }

    private sealed record Stretch(string Chromosome, long Start, long End);
}
