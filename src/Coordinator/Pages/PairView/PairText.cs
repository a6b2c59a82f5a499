using System.Text;
using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Paper;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Pages.PairView;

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

        text.Append($"\n{pair.Finding}\n\n{pair.OtherFinding}\n").Append(DescribeRobust(pair.Robust));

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
        foreach (SnpPair snps in pair.SnpPairs.Best.Take(SnpPairsListed))
        {
            snpPairs.Add([
                .. pair.SitesOf(snps).Select(site => site.Variant.Name),
                $"{snps.Test.R2:F2}",
                NumberText.ShortP(snps.LogP),
            ]);
        }

        text.Append($"\nThe best of {Units.Count(pair.SnpPairs.Count, "SNP pair")}, uncorrected\n").Append(snpPairs);

        ChosenSnps chosen = pair.Chosen;
        text.Append(DescribeEffect(chosen));
        var means = new TextTable([
            .. chosen.Sites.Select(site => site.Variant.Name),
            "n",
            chosen.Effect.IsLogOdds ? "share" : "mean",
            "standard error",
        ]);
        chosen.Means.ForEach(cell =>
            means.Add(
                $"{cell.First}",
                $"{cell.Second}",
                $"{cell.Samples}",
                Rounded(cell.Mean),
                Rounded(cell.StandardError)
            )
        );
        text.Append($"\n{(chosen.Effect.IsLogOdds ? "Share of cases" : $"Mean {pair.Trait.Name}")} by genotype\n")
            .Append(means);
        return text.Append(DescribeParts(chosen)).Append(DescribeStrata(chosen)).ToString();
    }

    private static string DescribeParts(ChosenSnps chosen)
    {
        var table = new TextTable("part", "effect", "p");
        foreach ((string name, Coefficient effect) in chosen.Parts)
        {
            table.Add(name, effect.Describe(chosen.Effect.IsLogOdds), NumberText.ShortP(effect.LogP));
        }

        return $"\nThe parts of that interaction, fitted together\n{table}";
    }

    private static string DescribeStrata(ChosenSnps chosen)
    {
        if (chosen.By is null)
        {
            return "";
        }

        var table = new TextTable(chosen.By, "n", "effect", "p");
        foreach ((string name, int samples, _, Coefficient effect) in chosen.Strata)
        {
            table.Add(name, $"{samples:N0}", effect.Describe(chosen.Effect.IsLogOdds), NumberText.ShortP(effect.LogP));
        }

        string difference = NumberText.ShortP(chosen.AcrossStrata.LogPHeterogeneity);
        return $"\nThe same SNPs' effect by {chosen.By}. The test of a difference gives p {difference}.\n{table}";
    }

    private static string DescribeRobust(RobustView robust)
    {
        PairRow row = robust.Row;
        string background = robust.BackgroundGenes.Length == 0 ? "none" : string.Join(", ", robust.BackgroundGenes);
        string model = robust.Model.HasCases ? "logistic" : "linear";
        string kinship = robust.Kinship is { } fit
            ? $"  Kinship: heritability {fit.Heritability:F3}, {robust.Basis}; "
                + $"variance ratio {robust.VarianceRatio:0.###}\n"
            : "";
        return $"\nThe robust test ({model}), on {row.Axes1} x {row.Axes2} principal components: "
            + $"p_robust {NumberText.ShortP(row.LogPRobust)}, interaction_r2 {Rounded(row.InteractionR2)}\n"
            + $"  Background genes: {background}\n{kinship}";
    }

    private static string DescribeEffect(ChosenSnps chosen)
    {
        SnpEffect effect = chosen.Effect;
        string size = effect.IsLogOdds
            ? $"odds ratio {Rounded(effect.OddsRatio)} (log {Rounded(effect.Effect)}"
            : $"effect {Rounded(effect.Effect)} (in the trait's unit";
        string remark =
            double.IsNaN(effect.Effect)
                ? " It has no estimate: too few samples carry both, or those who do have one status."
            : chosen.AreNamed ? ""
            : " Choosing the best pair inflates it.";
        return $"\nThe product of the counted alleles of {chosen.Sites[0].Variant.Name} and "
            + $"{chosen.Sites[1].Variant.Name}: "
            + $"{size}, standard error "
            + $"{Rounded(effect.StandardError)}).{remark}\n";
    }

    private static string Describe(GeneSnps gene) => $"{gene.Gene.Name} ({Units.Count(gene.Snps.Length, "SNP")})";

    private static string Rounded(double value) => double.IsNaN(value) ? "NA" : $"{value:g6}";
}
