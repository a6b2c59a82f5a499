using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Genes;

/// <summary>
/// Gives each gene its lines of an annotation file. As in regenie, a gene that lists its variants takes just those.
/// </summary>
internal sealed class AnnotationMatcher(GeneCatalog catalog, GenotypeFiles genotypes, string path, InputLog log)
{
    /// <returns>
    /// For each gene of the catalog. A listed variant without a line is <see cref="Annotation.None"/>.
    /// </returns>
    public List<Annotation>[] Assign(OrderedDictionary<string, List<Annotation>> listed)
    {
        Func<string, int[]> find = catalog.Finder();
        List<Annotation>[] byGene = [.. catalog.Genes.Select(_ => new List<Annotation>())];
        foreach ((string name, List<Annotation> annotations) in listed)
        {
            Array.ForEach(find(name), gene => byGene[gene].AddRange(annotations));
        }

        Set[] sets =
        [
            .. catalog
                .Genes.Zip(byGene)
                .Where(gene => gene.First.Ranges.Count == 0)
                .Select(gene => new Set([.. gene.First.VariantIds], gene.Second)),
        ];
        RespellAsInSets(sets);
        List<string> strays = [.. sets.SelectMany(set => set.Strays).Distinct()];
        Array.ForEach(sets, set => set.Complete());
        int matched = byGene.Sum(annotations => annotations.Count(one => one.Category != Annotation.None));
        if (matched == 0)
        {
            (string gene, List<Annotation> first) = listed.GetAt(0);
            throw new InputException(
                $"No line of {path}, which starts with {Phrase.Quote(first[0].Variant)} in {Phrase.Quote(gene)}, "
                    + $"fits a gene of {catalog.Path}. Name genes and variants alike in both, or leave out --genes."
            );
        }

        log.Count(path, matched, "annotation", $"matched to the genes of {catalog.Path}");
        log.WarnOf(
            $"{path} annotates what {catalog.Path} lacks",
            "gene",
            [.. listed.Keys.Where(name => find(name).Length == 0)]
        );
        log.WarnOf(
            $"{path} annotates {Phrase.Count(strays.Count, "variant")} that the gene's set in {catalog.Path} "
                + "lacks, and no burden has them",
            "variant",
            strays
        );
        return byGene;
    }

    // The two files may name one variant in two ways, which only the genotypes can tell.
    private void RespellAsInSets(Set[] sets)
    {
        Set[] doubtful = Array.FindAll(sets, set => set.Strays.Any() && set.Unannotated.Any());
        if (doubtful.Length == 0)
        {
            return;
        }

        var names = new VariantNames(
            doubtful.SelectMany(set => set.Strays.Concat(set.Unannotated)),
            genotypes.ReferenceIsKnown
        );
        names.SeeAllIfNeeded(genotypes.Variants);
        ILookup<string, string> aliases = (
            from variant in genotypes.Variants
            let all = names.Of(variant)
            from name in all
            from alias in all
            select (name, alias)
        ).ToLookup(entry => entry.name, entry => entry.alias);
        Array.ForEach(doubtful, set => set.Respell(aliases));
    }

    private sealed class Set(HashSet<string> members, List<Annotation> annotations)
    {
        public IEnumerable<string> Strays =>
            annotations.Select(one => one.Variant).Where(name => !members.Contains(name));

        public IEnumerable<string> Unannotated => members.Except(annotations.Select(one => one.Variant));

        public void Respell(ILookup<string, string> aliases)
        {
            for (int line = 0; line < annotations.Count; line++)
            {
                string name = annotations[line].Variant;
                annotations[line] = annotations[line] with
                {
                    Variant = aliases[name].Prepend(name).FirstOrDefault(members.Contains, name),
                };
            }
        }

        public void Complete()
        {
            annotations.RemoveAll(one => !members.Contains(one.Variant));
            annotations.AddRange([.. Unannotated.Select(variant => new Annotation(variant, Annotation.None))]);
        }
    }
}
