using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Preparation;

/// <summary>What the prepared axes and fits show that the robust test cannot do.</summary>
internal static class AxesWarnings
{
    private const int MostTraitsExplained = 5;
    private const int MostGenesNamed = 50;

    public static IEnumerable<string> Of(Study study, AxesFile file)
    {
        string[] genes =
        [
            .. study
                .Genes.Where(
                    (_, gene) => Enumerable.Range(0, study.SampleSets.Count).Any(set => file.IsEmpty(set, gene))
                )
                .Select(gene => gene.Name),
        ];
        if (genes.Length > 0)
        {
            yield return WithoutAxes(genes);
        }

        foreach (
            string warning in KinshipModels.Warnings(study.Traits.Select((trait, index) => (trait, file.Trait(index))))
        )
        {
            yield return warning;
        }

        int[] separated =
        [
            .. Enumerable.Range(0, study.Traits.Count).Where(trait => Separation.Afflicts(file.Trait(trait))),
        ];
        foreach (int trait in separated.Take(MostTraitsExplained))
        {
            yield return Separation.Warning(study, study.Traits[trait], file.Trait(trait));
        }

        if (separated.Length > MostTraitsExplained)
        {
            IEnumerable<string> others = separated.Skip(MostTraitsExplained).Select(trait => study.Traits[trait].Name);
            yield return $"Covariates or background genes also leave little or nothing of {Phrase.List(others)}.";
        }
    }

    public static string WithoutAxes(string[] genes) =>
        "Left without principal components, so their pairs cannot be tested: "
        + $"{(genes.Length == 1 ? "gene" : "genes")} {Phrase.List(genes, MostGenesNamed)}. "
        + "Either the covariates explain all of such a gene's SNPs, or it has more than "
        + $"{AxesSearch.MostTiedAxes} components of equal variance, as a gene of singletons does.";
}
