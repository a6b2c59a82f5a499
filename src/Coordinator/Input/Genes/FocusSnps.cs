using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genes;

/// <summary>--focus-snps: each listed SNP becomes a unit of its own, after the genes.</summary>
internal static class FocusSnps
{
    /// <summary>A gene that is just such a SNP, as a cross's marker is, stands for it.</summary>
    public static GeneCatalog AddTo(GeneCatalog catalog, string path, GenotypeFiles genotypes, InputLog log)
    {
        HashSet<string> snps = [.. Find(path, genotypes, log)];
        List<GeneDefinition> units = catalog.Genes.ConvertAll(gene =>
            gene is { Ranges: [], VariantIds: [var only], Mask: null } && only == gene.Name && snps.Remove(only)
                ? gene with
                {
                    IsFocusSnp = true,
                }
                : gene
        );
        HashSet<string> taken = [.. units.Select(gene => gene.Name)];
        units.AddRange(
            snps.Select(snp => new GeneDefinition(snp)
            {
                Name = taken.Contains(snp) ? $"{snp}.snp" : snp,
                VariantIds = [snp],
                IsFocusSnp = true,
            })
        );
        return catalog with { Genes = units };
    }

    // One name for each variant that the list means, in the order of the genotypes.
    private static List<string> Find(string path, GenotypeFiles genotypes, InputLog log)
    {
        HashSet<string> listed = NameList.Read(path, log);
        var names = new VariantNames(listed, genotypes.ReferenceIsKnown);
        foreach (Variant variant in genotypes.Variants)
        {
            names.See(variant);
        }

        OrderedDictionary<string, string> siteOf = [];
        foreach (Variant variant in genotypes.Variants)
        {
            if (names.Of(variant) is [var name, ..] && !siteOf.TryAdd(name, variant.Site) && !names.IsFoundBySite(name))
            {
                throw new InputException(
                    $"{path}: {Phrase.Quote(name)} is the ID of two variants, at {siteOf[name]} and at {variant.Site}. "
                        + "Name the one that you mean as chr:pos:ref:alt."
                );
            }
        }

        List<string> unknown = [.. listed.Where(name => !names.IsFound(name))];
        if (siteOf.Count == 0)
        {
            throw new InputException(
                $"{path} names {Phrase.List(unknown)}, which no variant has as its ID or as its chr:pos:ref:alt. "
                    + "The genotypes' IDs start "
                    + $"{Phrase.List(genotypes.Variants.Take(3).Select(variant => variant.Id))}."
            );
        }

        log.WarnOf($"{path} lists what the genotypes lack", "SNP", unknown);
        return [.. siteOf.Keys];
    }
}
