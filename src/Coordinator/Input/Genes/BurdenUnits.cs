using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Genes;

/// <summary>--burden: turns each gene into a burden for each mask, and keeps its common SNPs if asked.</summary>
internal static class BurdenUnits
{
    private const string EveryVariant = "all";

    /// <summary>regenie's category for a variant of a set that the annotations do not list.</summary>
    private const string Unannotated = "NULL";

    /// <param name="genes">Null where the annotations alone give the genes.</param>
    public static GeneCatalog Of(GeneCatalog? genes, InputOptions options, InputLog log)
    {
        OrderedDictionary<string, List<Annotation>>? listed = options.Annotations is null
            ? null
            : MaskFiles.ReadAnnotations(options.Annotations, log);
        GeneCatalog catalog = genes ?? new GeneCatalog(options.Annotations!, [.. listed!.Select(AsGene)]);
        List<Annotation>[] annotations = listed is null
            ? [.. catalog.Genes.Select(gene => OwnAnnotations(gene, catalog.Path))]
            : Assign(listed, catalog, options.Annotations!, log);
        bool isAnnotated = listed is not null || catalog.Genes.Exists(gene => gene.Labels.Count > 0);
        List<Mask>? masks = ChooseMasks(isAnnotated, annotations, options, log);
        foreach (Mask mask in masks ?? [new Mask(EveryVariant, [EveryVariant])])
        {
            string categories = string.Join(',', mask.Categories.Order(StringComparer.OrdinalIgnoreCase));
            log.Definitions.Masks[mask.Name] = FormattableString.Invariant($"MAF<{options.Burden} {categories}");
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
                    (variant, i) => new Annotation(variant, gene.Labels.Count == 0 ? Unannotated : gene.Labels[i])
                ),
            ]
            : throw new InputException(
                $"{path}: gene {Phrase.Quote(gene.Name)} has {Phrase.Count(gene.VariantIds.Count, "variant")} "
                    + $"on its var line, but {Phrase.Count(gene.Labels.Count, "label")} on its anno line. "
                    + "Give each variant one."
            );

    /// <summary>As in regenie, a gene that lists its variants takes just those, annotated or not.</summary>
    private static List<Annotation>[] Assign(
        OrderedDictionary<string, List<Annotation>> listed,
        GeneCatalog catalog,
        string path,
        InputLog log
    )
    {
        Func<string, int[]> find = catalog.Finder();
        List<Annotation>[] byGene = [.. catalog.Genes.Select(_ => new List<Annotation>())];
        foreach ((string name, List<Annotation> annotations) in listed)
        {
            Array.ForEach(find(name), gene => byGene[gene].AddRange(annotations));
        }

        foreach (
            (GeneDefinition gene, List<Annotation> annotations) in catalog
                .Genes.Zip(byGene)
                .Where(gene => gene.First.Ranges.Count == 0)
        )
        {
            HashSet<string> members = [.. gene.VariantIds];
            annotations.RemoveAll(annotation => !members.Contains(annotation.Variant));
            members.ExceptWith(annotations.Select(annotation => annotation.Variant));
            annotations.AddRange(members.Select(variant => new Annotation(variant, Unannotated)));
        }

        if (Array.TrueForAll(byGene, annotations => annotations.TrueForAll(one => one.Category == Unannotated)))
        {
            (string gene, List<Annotation> first) = listed.GetAt(0);
            throw new InputException(
                $"No line of {path}, which starts with {Phrase.Quote(first[0].Variant)} in {Phrase.Quote(gene)}, "
                    + $"fits a gene of {catalog.Path}. Name genes and variants alike in both, or leave out --genes."
            );
        }

        log.WarnOf(
            $"{path} annotates what {catalog.Path} lacks",
            "gene",
            [.. listed.Keys.Where(name => find(name).Length == 0)]
        );
        return byGene;
    }

    /// <returns>Null where a burden takes all of a gene's rare variants.</returns>
    private static List<Mask>? ChooseMasks(
        bool isAnnotated,
        List<Annotation>[] annotations,
        InputOptions options,
        InputLog log
    )
    {
        if (!isAnnotated)
        {
            return options.Masks is null
                ? null
                : throw new InputException(
                    $"--mask-def {options.Masks} needs each variant's category, from --anno-file or SAIGE's anno lines."
                );
        }

        string[] categories = [.. annotations.SelectMany(gene => gene.Select(one => one.Category)).Distinct()];
        if (options.Masks is null)
        {
            return
            [
                .. categories
                    .Where(category => category != Unannotated)
                    .Select(category => new Mask(category, [category])),
            ];
        }

        List<Mask> masks = MaskFiles.ReadMasks(options.Masks, log);
        List<string> unknown = [.. masks.SelectMany(mask => mask.Categories).Except([.. categories, Unannotated])];
        string finding =
            $"{options.Masks} names {Phrase.List(unknown)}, which no variant has. "
            + $"The categories are {Phrase.List(categories)}.";
        if (!masks.Exists(mask => mask.Categories.Overlaps(categories)))
        {
            throw new InputException(finding);
        }

        if (unknown.Count > 0)
        {
            log.Warn(finding);
        }

        return masks;
    }
}
