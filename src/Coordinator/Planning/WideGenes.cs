using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Statistics.Pairs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.KernelScan;

namespace Spa3G.Coordinator.Planning;

/// <summary>Names the genes that make a kernel scan slow, or that it cannot test.</summary>
internal static class WideGenes
{
    private const int MostNamed = 20;
    private const string Remedy = "Prune their SNPs and use --extract, or leave them out with --max-gene-snps.";

    public static int[] WidestTwo(GeneShape[] shapes) =>
        [.. Enumerable.Range(0, shapes.Length).OrderByDescending(gene => shapes[gene].Rank).Take(2)];

    public static string Names(Study study, int[] genes) =>
        Phrase.List(
            genes.Select(gene => study.Genes[gene]).Select(gene => $"{gene.Name} ({gene.Variants.Length:N0} SNPs)"),
            MostNamed
        );

    public static IEnumerable<string> Warnings(Study study, GeneShape[] shapes, WorkProxy proxy)
    {
        GeneShape typical = shapes.OrderBy(shape => shape.Rank).ElementAt((shapes.Length - 1) / 2);
        if (GenesPast(GeneShape.LargestQuickPair, typical) is [_, ..] slow)
        {
            double seconds = slow.Max(gene => proxy.ExactTest(shapes[gene].Rank, typical.Rank));
            yield return $"Past the limit of {GeneShape.LargestQuickPair:N0} features a pair: {Names(study, slow)}. "
                + "They are tested in full, but each of their pairs that survives the first pass "
                + $"takes up to {Math.Ceiling(seconds):N0} s, and much longer if it is followed up. {Remedy}";
        }

        int[] widest = WidestTwo(shapes);
        if (shapes[widest[0]].FeaturesWith(shapes[widest[^1]], proxy.Samples) > PairLimits.MostFeatures)
        {
            yield return $"A pair with over {PairLimits.MostFeatures:N0} features cannot be tested, "
                + "and gets the status failed. "
                + $"That may happen to {Names(study, GenesPast(PairLimits.MostFeatures, shapes[widest[0]]))}. "
                + $"{Remedy} --screen omnibus has no such limit.";
        }

        int[] GenesPast(int features, GeneShape partner) =>
            [
                .. Enumerable
                    .Range(0, shapes.Length)
                    .Where(gene => shapes[gene].FeaturesWith(partner, proxy.Samples) > features),
            ];
    }
}
