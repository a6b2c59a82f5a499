using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Simulation;

/// <summary>Draws a cohort, or a trait for given genotypes, and writes it under a prefix.</summary>
internal static class Simulator
{
    public static SimulatedTrait WriteCohort(
        ISimulatedCohort genome,
        TraitDesign design,
        double missingRate,
        string prefix,
        int threads
    )
    {
        SimulatedTrait trait = SimulatedTrait.Draw(genome, design);
        var files = SimulationFiles.Claim(prefix, withGenotypes: true, design.Covariates > 0);
        WriteTables(files, genome, trait, missingRate);

        // The trait goes into the .fam too, so that PLINK runs on the fileset as it is.
        files.WriteLines(
            SimulationFiles.Fam,
            genome.Samples.Select((sample, index) => $"{sample}\t{sample}\t0\t0\t0\t{trait.Text(index)}")
        );
        files.WriteLines(SimulationFiles.Genes, genome.GeneLines());
        files.Write(SimulationFiles.Bed, bed =>
            files.Write(SimulationFiles.Bim, bim => genome.WriteGenotypes(bed, bim, missingRate, threads))
        );
        return trait;
    }

    public static SimulatedTrait WriteTrait(IGeneSource genes, TraitDesign design, string prefix)
    {
        SimulatedTrait trait = SimulatedTrait.Draw(genes, design);
        WriteTables(
            SimulationFiles.Claim(prefix, withGenotypes: false, design.Covariates > 0),
            genes,
            trait,
            missingRate: 0
        );
        return trait;
    }

    private static void WriteTables(SimulationFiles files, IGeneSource genes, SimulatedTrait trait, double missingRate)
    {
        // The truth comes first: it marks the other files as ones that the next simulation may replace.
        files.Write(SimulationFiles.Truth, stream => TruthFile.Write(stream, files, genes, trait, missingRate));
        files.WriteLines(SimulationFiles.Traits, Table(genes, [(SimulatedTrait.Name, trait.Text)]));
        if (trait.Covariates.Count > 0)
        {
            files.WriteLines(SimulationFiles.Covariates, Table(genes, [.. trait.Covariates.Select(ColumnOf)]));
        }
    }

    private static (string, Func<int, string>) ColumnOf(Covariate covariate) =>
        (covariate.Name, sample => $"{covariate.Values[sample]:F6}");

    // PLINK wants both IDs. A study knows its samples by one name, which a scan matches again.
    private static IEnumerable<string> Table(
        IGeneSource genes,
        IReadOnlyList<(string Name, Func<int, string> Text)> columns
    )
    {
        bool withFamily = genes is ISimulatedCohort;
        return genes
            .Samples.Select(
                (sample, index) =>
                    string.Join(
                        '\t',
                        [
                            withFamily ? $"{sample}\t{sample}" : Quoted(sample),
                            .. columns.Select(column => column.Text(index)),
                        ]
                    )
            )
            .Prepend(string.Join('\t', [withFamily ? "FID\tIID" : "IID", .. columns.Select(column => column.Name)]));
    }

    private static string Quoted(string id) =>
        id.AsSpan().ContainsAny("\"\t#") ? $"\"{id.Replace("\"", "\"\"")}\"" : id;
}
