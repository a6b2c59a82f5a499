using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Simulation;

/// <summary>The user's own genotypes, with each missing call at its SNP's mean.</summary>
internal sealed class StudyGenes(Study study) : IGeneSource
{
    public IReadOnlyList<string> Samples => study.SampleIds;

    public int GeneCount => study.Genes.Count;

    public string? Chromosome(int gene) => study.Genes[gene].Chromosome;

    public CausalGene Read(int gene) =>
        new(
            study.Genes[gene].Name,
            Array.ConvertAll(study.Genes[gene].Variants, variant => study.Variants[variant].Name),
            Array.ConvertAll(study.Genes[gene].Variants, Dosages)
        );

    private double[] Dosages(int variant)
    {
        double[] dosages = new double[Samples.Count];
        study.Genotypes.Read(variant, firstSample: 0, dosages);
        double mean = dosages.Where(double.IsFinite).Average();
        return Array.ConvertAll(dosages, dosage => double.IsNaN(dosage) ? mean : dosage);
    }
}
