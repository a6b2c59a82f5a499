using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Genes;

/// <summary>--burden: turns each gene into a burden for each mask, and keeps its common SNPs if asked.</summary>
internal static class BurdenUnits
{
    public const string EveryVariant = "all";

    /// <param name="genes">Null where the annotations alone give the genes.</param>
    public static GeneCatalog Of(GeneCatalog? genes, GenotypeFiles genotypes, InputOptions options, InputLog log)
    {
        List<Mask>? given = options.Masks is null ? null : MaskFiles.ReadMasks(options.Masks, log);
        OrderedDictionary<string, List<Annotation>>? listed = options.Annotations is null
            ? null
            : MaskFiles.ReadAnnotations(options.Annotations, given, log);
        GeneCatalog catalog = genes ?? new GeneCatalog(options.Annotations!, [.. listed!.Select(AsGene)]);
        List<Annotation>[] annotations = listed is null
            ? [.. catalog.Genes.Select(gene => OwnAnnotations(gene, catalog.Path))]
            : new AnnotationMatcher(catalog, genotypes, options.Annotations!, log).Assign(listed);
        bool isAnnotated = listed is not null || catalog.Genes.Exists(gene => gene.Labels.Count > 0);
        List<Mask>? masks = MaskChoice.Of(given, isAnnotated ? annotations : null, options.Masks, log);
        foreach (Mask mask in masks ?? [new Mask(EveryVariant, [EveryVariant])])
        {
            string categories = string.Join(',', mask.Categories.Order(StringComparer.OrdinalIgnoreCase));
            log.Definitions.Masks[mask.Name] = FormattableString.Invariant($"MAF<={options.Burden} {categories}");
        }

        List<GeneDefinition> units =
        [
            .. catalog
                .Genes.Zip(annotations)
                .SelectMany(gene => UnitsOf(gene.First, gene.Second, masks, options.WithCommon)),
        ];
        InputLimits.Check(units.Count, InputLimits.Genes, "burdens", catalog.Path);
        if (units.CountBy(unit => unit.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new InputException(
                $"{catalog.Path}: two genes or masks would both be named {Phrase.Quote(repeated)}. Rename one."
            );
        }

        return catalog with
        {
            Genes = units,
        };
    }

    private static GeneDefinition AsGene(KeyValuePair<string, List<Annotation>> gene) =>
        new(gene.Key) { VariantIds = gene.Value.ConvertAll(annotation => annotation.Variant) };

    private static IEnumerable<GeneDefinition> UnitsOf(
        GeneDefinition gene,
        List<Annotation> annotations,
        List<Mask>? masks,
        bool withCommon
    )
    {
        gene = gene with { Origin = gene.Name };
        if (withCommon)
        {
            yield return gene;
        }

        if (masks is null)
        {
            yield return gene with
            {
                Name = $"{gene.Name}.{EveryVariant}",
                Mask = EveryVariant,
            };
        }

        foreach (Mask mask in masks ?? [])
        {
            List<string> members =
            [
                .. annotations.Where(one => mask.Categories.Contains(one.Category)).Select(one => one.Variant),
            ];
            if (members.Count > 0)
            {
                yield return gene with
                {
                    Name = $"{gene.Name}.{mask.Name}",
                    Mask = mask.Name,
                    Ranges = [],
                    VariantIds = members,
                };
            }
        }
    }

    /// <summary>Those of SAIGE's anno line.</summary>
    private static List<Annotation> OwnAnnotations(GeneDefinition gene, string path) =>
        gene.Labels.Count == 0 || gene.Labels.Count == gene.VariantIds.Count
            ?
            [
                .. gene.VariantIds.Select(
                    (variant, i) => new Annotation(variant, gene.Labels.Count == 0 ? Annotation.None : gene.Labels[i])
                ),
            ]
            : throw new InputException(
                $"{path}: gene {Phrase.Quote(gene.Name)} has {Phrase.Count(gene.VariantIds.Count, "variant")} "
                    + $"on its var line, but {Phrase.Count(gene.Labels.Count, "label")} on its anno line. "
                    + "Give each variant one."
            );
}
