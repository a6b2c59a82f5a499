using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genes;

/// <summary>Turns genes of rare variants into burdens, and logs what went into them.</summary>
/// <param name="addBurden">Collapses rare variants into a new imported variant, and gives its index.</param>
internal sealed class BurdenMaker(List<ImportedVariant> imported, Func<Variant, List<ImportedVariant>, int> addBurden)
{
    private readonly HashSet<int> _collapsed = [];
    private readonly HashSet<int> _withCommonAlt = [];

    // Some files count REF, without saying so. Nearly all rare alleles are ALT, which tells them apart.
    private readonly bool _countsAlt =
        imported.Where(variant => variant.CarriersAt >= 0).Sum(variant => variant.CountedIsMinor ? 1 : -1) >= 0;
    private int _made;

    /// <summary>
    /// Those of a unit's variants that its burden takes. A category describes the ALT allele, so a mask leaves out a
    /// variant whose rare allele is REF, as regenie does.
    /// </summary>
    public int[] RareAmong(List<int> variants, string mask)
    {
        ILookup<bool, int> byTaken = variants
            .Where(variant => imported[variant].CarriersAt >= 0)
            .ToLookup(variant => mask == BurdenUnits.EveryVariant || AltIsMinor(imported[variant]));
        _withCommonAlt.UnionWith(byTaken[false]);
        return [.. byTaken[true]];
    }

    /// <returns>Null if the burden does not vary.</returns>
    public Gene? Make(Gene rare, string mask)
    {
        var burden = new Variant(rare.Name, rare.Chromosome ?? Chromosomes.Unknown, rare.Start, mask, "ref");
        int index = addBurden(burden, [.. rare.Variants.Select(variant => imported[variant])]);
        if (imported[index].Offset < 0)
        {
            return null;
        }

        _collapsed.UnionWith(rare.Variants);
        _made++;
        return rare with { Variants = [index], IsBurden = true };
    }

    public void Report(InputOptions options, InputLog log)
    {
        log.WarnOf(
            "--burden: a category describes the ALT allele, "
                + "so the masks leave out the variants at which that is the common one",
            "variant",
            [
                .. _withCommonAlt
                    .Select(index => imported[index].Variant)
                    .Select(variant => variant.HasId ? variant.Id : variant.Site),
            ]
        );
        if (_made == 0)
        {
            log.Warn($"--burden: no gene has a variant as rare as {options.Burden}, so only common SNPs are tested.");
            return;
        }

        log.Note(
            $"--burden: {Phrase.Count(_made, "burden")} hold {Phrase.Count(_collapsed.Count, "variant")} with a minor "
                + $"allele frequency of at most {options.Burden}. A missing call counts as no copy."
        );
        List<string> joined =
        [
            .. _collapsed
                .Select(index => imported[index].Variant)
                .Where(variant => variant.CountedAllele.Contains(','))
                .Select(variant => variant.Id),
        ];
        log.WarnOf(
            "--burden counts a site's alternative alleles together",
            "variant",
            joined,
            " To judge each allele by its own frequency, split the sites with bcftools norm -m-."
        );
    }

    // An ID such as 1:1000:G:A names ALT, however the file orders the alleles.
    private bool AltIsMinor(ImportedVariant rare)
    {
        Variant named = VariantNames.Describe(rare.Variant.Id);
        (string, string) alleles = (rare.Variant.CountedAllele, rare.Variant.OtherAllele);
        bool countsAlt =
            named.Position == 0
                ? _countsAlt
                : alleles == (named.CountedAllele, named.OtherAllele)
                    || (alleles != (named.OtherAllele, named.CountedAllele) && _countsAlt);
        return countsAlt == rare.CountedIsMinor;
    }
}
