using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Paper;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Pages.PairView;

/// <summary>The folder that `spa3g pair` writes.</summary>
internal static class PairFiles
{
    public const string PageName = "pair.html";
    public const string TestsName = "tests.tsv";
    public const string RobustName = "robust.tsv";
    public const string OmnibusName = "omnibus.tsv";
    public const string FitsName = "fits.tsv";
    public const string BlupsName = "blups.tsv";
    public const string SnpPairsName = "snp_pairs.tsv";
    public const string PartsName = "parts.tsv";
    public const string StrataName = "strata.tsv";

    public static void Write(
        string folder,
        PairAnalysis pair,
        IReadOnlyList<string> warnings,
        IReadOnlyList<string> command
    )
    {
        Directory.CreateDirectory(folder);
        TsvWriter.WriteFile(
            Path.Combine(folder, TestsName),
            "test method p statistic scale df error_df",
            pair.Tests,
            (table, test) =>
            {
                table.Text(test.Hypothesis);
                table.Text(test.Method);
                table.P(test.LogP);
                WriteNumbers(table, test.Statistic, test.Scale, test.Df, test.ErrorDf);
            }
        );
        TsvWriter.WriteFile(
            Path.Combine(folder, FitsName),
            "model sigma2 tau1 tau2 tau3 log_likelihood converged",
            pair.Fits,
            (table, model) =>
            {
                VarianceFit fit = model.Fit;
                table.Text(model.Name);
                WriteNumbers(table, fit.Sigma2, fit.Tau1, fit.Tau2, fit.Tau3, fit.LogLikelihood);
                table.Flag(fit.Converged);
            }
        );
        TsvWriter.WriteFile(Path.Combine(folder, BlupsName), "sample y m1 m2 m12", pair.Samples, (table, sample) =>
        {
            table.Text(sample.Id);
            WriteNumbers(table, sample.Value, sample.M1, sample.M2, sample.M12);
        });
        TsvWriter.WriteFile(
            Path.Combine(folder, SnpPairsName),
            "snp1 chr1 position1 snp2 chr2 position2 r2 p_interaction "
                + "allele1 other_allele1 frequency1 allele2 other_allele2 frequency2 effect effect_se odds_ratio",
            pair.SnpPairs.Best,
            (table, snps) => WriteSnpPair(table, pair, snps)
        );
        WriteChosenSnps(folder, pair.Chosen);
        TsvWriter.WriteFile(
            Path.Combine(folder, RobustName),
            "gene1 gene2 n axes1 axes2 p_screen p_model p_robust p_rank verdict interaction_r2 line background_genes "
                + $"snp1 snp2 effect effect_se odds_ratio {Reasons.Column}",
            [pair],
            WriteRobust
        );
        TsvWriter.WriteFile(
            Path.Combine(folder, OmnibusName),
            "gene1 gene2 p_adjusted verdict carried_by p_model p_robust p_rank p_axes p_snps snp_pairs leads threshold "
                + $"tag1 tag2 effect effect_se odds_ratio {Reasons.Column}",
            [pair],
            WriteOmnibus
        );
        AtomicFile.Write(Path.Combine(folder, PageName), page => PairPage.Write(page, pair, warnings, command));
    }

    private static void WriteRobust(TsvWriter table, PairAnalysis pair)
    {
        PairRow row = pair.Robust.Row;
        table.Text(pair.Gene1.Gene.Name);
        table.Text(pair.Gene2.Gene.Name);
        WriteNumbers(table, pair.Samples.Count, row.Axes1, row.Axes2);
        foreach (PairTest test in pair.Robust.Tests())
        {
            table.P(test.LogP);
        }

        table.Text(row.Verdict.Name());
        WriteNumbers(table, row.InteractionR2, pair.Robust.Threshold);
        table.Text(pair.Robust.BackgroundGenes.Length == 0 ? null : string.Join('|', pair.Robust.BackgroundGenes));
        Array.ForEach(pair.Chosen.Sites, site => table.Text(site.Variant.Name));
        WriteEffect(table, pair.Chosen.Effect.Product, pair.Chosen.Effect.IsLogOdds);
        table.Text(row.Reason.Name());
    }

    private static void WriteSnpPair(TsvWriter table, PairAnalysis pair, SnpPair snps)
    {
        SnpSite[] sites = pair.SitesOf(snps);
        foreach (Variant variant in sites.Select(site => site.Variant))
        {
            table.Text(variant.Name);
            table.Text(variant.Position > 0 ? variant.Chromosome : null);
            table.Number(variant.Position > 0 ? variant.Position : double.NaN);
        }

        table.Number(snps.Test.R2);
        table.P(snps.LogP);
        foreach (SnpSite site in sites)
        {
            table.Word(site.Variant.CountedAllele);
            table.Word(site.Variant.OtherAllele);
            table.Number(site.Frequency);
        }

        WriteEffect(table, snps.Test.Effect, pair.Chosen.Effect.IsLogOdds);
    }

    private static void WriteChosenSnps(string folder, ChosenSnps chosen)
    {
        const string OfEffect = "snp1 allele1 snp2 allele2 effect effect_se odds_ratio p";
        TsvWriter.WriteFile(Path.Combine(folder, PartsName), $"part {OfEffect}", chosen.Parts, (table, part) =>
        {
            table.Text(part.Name);
            Write(table, part.Effect);
        });
        if (chosen.By is null)
        {
            // An earlier run's would be taken for this one's.
            File.Delete(Path.Combine(folder, StrataName));
            return;
        }

        TsvWriter.WriteFile(
            Path.Combine(folder, StrataName),
            $"stratum n cases {OfEffect} p_difference",
            chosen.Strata,
            (table, stratum) =>
            {
                table.Text(stratum.Name);
                WriteNumbers(table, stratum.Samples, stratum.Cases);
                Write(table, stratum.Effect);
                table.P(chosen.AcrossStrata.LogPHeterogeneity);
            }
        );

        void Write(TsvWriter table, Coefficient effect)
        {
            foreach (SnpSite site in chosen.Sites)
            {
                table.Text(site.Variant.Name);
                table.Word(site.Variant.CountedAllele);
            }

            WriteEffect(table, effect, chosen.Effect.IsLogOdds);
            table.P(effect.LogP);
        }
    }

    private static void WriteEffect(TsvWriter table, Coefficient effect, bool isLogOdds) =>
        WriteNumbers(table, effect.Value, effect.Error, isLogOdds ? Math.Exp(effect.Value) : double.NaN);

    private static void WriteOmnibus(TsvWriter table, PairAnalysis pair)
    {
        (PairRow row, Variant[] tags, SnpEffect? effect, _) = pair.Robust.Omnibus;
        table.Text(pair.Gene1.Gene.Name);
        table.Text(pair.Gene2.Gene.Name);
        table.P(row.LogPAdjusted);
        table.Text(row.Verdict.Name());
        table.Text(Verdicts.CarriedBy(row));
        Array.ForEach([row.LogPModel, row.LogPRobust, row.LogPRank, row.LogPAxes, row.LogPSnps], table.P);
        WriteNumbers(table, row.SnpPairs, row.Leads, row.Threshold);
        table.Text(tags.ElementAtOrDefault(0).Name);
        table.Text(tags.ElementAtOrDefault(1).Name);
        WriteEffect(table, effect?.Product ?? Coefficient.None, effect?.IsLogOdds == true);
        table.Text(row.Reason.Name());
    }

    private static void WriteNumbers(TsvWriter table, params ReadOnlySpan<double> numbers)
    {
        foreach (double number in numbers)
        {
            table.Number(number);
        }
    }
}
