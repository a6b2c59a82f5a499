using System.Text;
using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Results;
using Spa3G.Coordinator.Tables;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Paper;

namespace Spa3G.Coordinator.Reports.PairView;

/// <summary>What `spa3g pair` prints.</summary>
internal static class PairText
{
    private const int SnpPairsListed = 5;

    public static string Of(PairAnalysis pair)
    {
        var text = new StringBuilder();
        text.Append(
                $"{pair.Trait.Name} in {Units.Count(pair.Samples.Count, "sample")}: "
                    + $"gene1 is {Describe(pair.Gene1)}, gene2 is {Describe(pair.Gene2)}\n"
            )
            .Append($"Shared SNPs {pair.SharedSnps}; largest r2 {Rounded(pair.MaxR2)}\n");

        text.Append(DescribeRobust(pair.Robust));

        var tests = new TextTable("test", "method", "p");
        pair.Tests.ForEach(test => tests.Add(test.Hypothesis, test.Method, NumberText.P(test.LogP)));
        text.Append("\nTests, not corrected for the number of gene pairs\n").Append(tests);

        var fits = new TextTable("model", "sigma2", "tau1", "tau2", "tau3", "log_likelihood");
        foreach ((string name, VarianceFit fit) in pair.Fits)
        {
            fits.Add(
                name,
                Rounded(fit.Sigma2),
                Rounded(fit.Tau1),
                Rounded(fit.Tau2),
                Rounded(fit.Tau3),
                fit.Converged ? $"{fit.LogLikelihood:F3}" : "not converged"
            );
        }

        text.Append(
            !pair.HasKernels
                ? "\nThe kernel tests, their fits and BLUPs, and the rivals were skipped; "
                    + "--kernel-fits always makes them.\n"
            : pair.KernelHeritability is double share
                ? $"\nThe exact tests and the rivals have the heritability {share:F3}, "
                    + $"{HeritabilityBasis.Of(null, hasCases: false)}.\n"
                    + "The paper's tests, fits and BLUPs are left out: they have no term for kinship.\n"
            : $"\nREML fits\n{fits}"
        );

        var snpPairs = new TextTable("snp1", "snp2", "r2", "p_interaction");
        foreach (SnpPair snps in pair.SnpPairs.Take(SnpPairsListed))
        {
            snpPairs.Add(snps.First.Variant.Id, snps.Second.Variant.Id, $"{snps.R2:F2}", NumberText.ShortP(snps.LogP));
        }

        text.Append($"\nThe best of {Units.Count(pair.SnpPairs.Length, "SNP pair")}, uncorrected\n").Append(snpPairs);

        SnpPair best = pair.BestSnps;
        text.Append(DescribeEffect(pair.BestEffect, best));
        var means = new TextTable(best.First.Variant.Id, best.Second.Variant.Id, "n", "mean", "standard error");
        pair.BestMeans.ForEach(cell =>
            means.Add(
                $"{cell.First}",
                $"{cell.Second}",
                $"{cell.Samples}",
                Rounded(cell.Mean),
                Rounded(cell.StandardError)
            )
        );
        return text.Append($"\nMean {pair.Trait.Name} by genotype\n").Append(means).ToString();
    }

    private static string DescribeRobust(RobustView robust)
    {
        PairRow row = robust.Row;
        string background = robust.BackgroundGenes.Length == 0 ? "none" : string.Join(", ", robust.BackgroundGenes);
        string model = robust.Model.HasCases ? "logistic" : "linear";
        string kinship = robust.Kinship is { } fit
            ? $"  Kinship: heritability {fit.Heritability:F3}, {robust.Basis}\n"
            : "";
        return $"\nThe robust test ({model}), on {row.Axes1} x {row.Axes2} axes: "
            + $"p_robust {NumberText.ShortP(row.LogPRobust)}, interaction_r2 {Rounded(row.InteractionR2)}\n"
            + $"  {robust.Sentences()}\n  Background genes: {background}\n{kinship}"
            + $"\n{robust.Omnibus.Sentences()}\n";
    }

    private static string DescribeEffect(SnpEffect effect, SnpPair snps)
    {
        string size = effect.IsLogOdds
            ? $"odds ratio {Rounded(effect.OddsRatio)} (log {Rounded(effect.Effect)}"
            : $"effect {Rounded(effect.Effect)} (in the trait's unit";
        return $"\nThe product of the counted alleles of {snps.First.Variant.Id} and {snps.Second.Variant.Id}: "
            + $"{size}, standard error {Rounded(effect.StandardError)}). Choosing the best pair inflates it.\n";
    }

    private static string Describe(GeneSnps gene) => $"{gene.Gene.Name} ({Units.Count(gene.Snps.Count, "SNP")})";

    private static string Rounded(double value) => double.IsNaN(value) ? "NA" : $"{value:g6}";
}
