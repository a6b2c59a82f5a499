using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Partners;

/// <summary>The genes that lie on one chromosome, or the pathways that lie on the same ones.</summary>
public sealed record GeneGroup(string[] Chromosomes, int[] Genes)
{
    /// <param name="chromosomeOf">By a variant's place in the study.</param>
    public static GeneGroup[] Of(Study study, IEnumerable<int> genes, Func<int, string> chromosomeOf)
    {
        return
        [
            .. genes
                .GroupBy(gene => string.Join('\t', ChromosomesOf(gene)))
                .Select(group => new GeneGroup(ChromosomesOf(group.First()), [.. group])),
        ];

        string[] ChromosomesOf(int gene) =>
            [.. study.Genes[gene].Variants.Select(chromosomeOf).Distinct().Order(StringComparer.Ordinal)];
    }
}
