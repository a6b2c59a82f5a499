using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Genes;

/// <summary>What is tested: genes, a cross's markers, windows or pathways, or the burdens of any of those.</summary>
internal static class GeneSource
{
    public static GeneCatalog Read(InputOptions options, GenotypeFiles genotypes, InputLog log)
    {
        GeneCatalog? catalog = options.Genes is null ? null : ReadFile(options.Genes, options, genotypes, log);
        if (options.WindowKb > 0 && catalog?.HasRanges != true)
        {
            string cause = catalog is null ? "no file gives ranges" : $"{catalog.Path} lists variants and not ranges";
            log.Warn($"--window-kb has no effect, because {cause}.");
        }

        if (options.WindowsInCentimorgans && !genotypes.AreInCentimorgans)
        {
            throw new InputException(
                "--windows in cM needs a genetic map, from --cross or from a --map with the column cM. "
                    + "These genotypes have none, so give the length in base pairs, as in 100kb."
            );
        }

        if (options.Windows is { } size)
        {
            catalog = new Windows(size).Tile(genotypes.Variants, catalog, log);
        }

        if (options.Annotations is null)
        {
            catalog ??= MarkersAsGenes(genotypes, log);
        }

        if (options.Pathways is not null)
        {
            catalog = Pathways.Merge(catalog!, options.Pathways, log);
        }

        catalog = options.Burden is null ? catalog! : BurdenUnits.Of(catalog, genotypes, options, log);
        return options.FocusSnps is null ? catalog : FocusSnps.AddTo(catalog, options.FocusSnps, genotypes, log);
    }

    private static GeneCatalog ReadFile(string path, InputOptions options, GenotypeFiles genotypes, InputLog log)
    {
        GeneCatalog catalog = SetPlaces.PartNamesakes(
            GeneFile.Read(path, options.GeneFormat, log),
            genotypes.Variants,
            log
        );
        GenomeBuild.Compare(options.Vcfs, catalog, log);
        return catalog with { Window = (long)(options.WindowKb * 1000 + 1e-6) };
    }

    private static GeneCatalog MarkersAsGenes(GenotypeFiles genotypes, InputLog log)
    {
        log.Note("Without --genes, each marker is a gene of its own.");
        IEnumerable<string> markers = genotypes.Variants.Select(marker => marker.Id).Distinct();
        var catalog = new GeneCatalog(
            genotypes.Files[0].Path,
            [.. markers.Select(id => new GeneDefinition(id) { VariantIds = [id] })]
        );
        InputLimits.Check(catalog.Genes.Count, InputLimits.Genes, "genes", catalog.Path);
        return catalog;
    }
}
