using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Results;
using Spa3G.Coordinator.Tables;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Paper;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Reports.PairView;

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

    public static void Write(string folder, PairAnalysis pair, IReadOnlyList<string> warnings)
    {
        Directory.CreateDirectory(folder);
        WriteTable(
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
        WriteTable(
            Path.Combine(folder, FitsName),
            "model sigma2 tau1 tau2 tau3 log_likelihood converged",
            pair.Fits,
            (table, model) =>
            {
                VarianceFit fit = model.Fit;
                table.Text(model.Name);
                WriteNumbers(table, fit.Sigma2, fit.Tau1, fit.Tau2, fit.Tau3, fit.LogLikelihood);
                table.Text(fit.Converged ? "TRUE" : "FALSE");
            }
        );
        WriteTable(Path.Combine(folder, BlupsName), "sample y m1 m2 m12", pair.Samples, (table, sample) =>
        {
            table.Text(sample.Id);
            WriteNumbers(table, sample.Value, sample.M1, sample.M2, sample.M12);
        });
        WriteTable(
            Path.Combine(folder, SnpPairsName),
            "snp1 chr1 position1 snp2 chr2 position2 r2 p_interaction",
            pair.SnpPairs,
            (table, snps) =>
            {
                foreach (Snp snp in (Snp[])[snps.First, snps.Second])
                {
                    table.Text(snp.Variant.Id);
                    table.Text(snp.Variant.Position > 0 ? snp.Variant.Chromosome : null);
                    table.Number(snp.Variant.Position > 0 ? snp.Variant.Position : double.NaN);
                }

                table.Number(snps.R2);
                table.P(snps.LogP);
            }
        );
        WriteTable(
            Path.Combine(folder, RobustName),
            "gene1 gene2 n axes1 axes2 p_screen p_model p_robust p_rank verdict interaction_r2 line background_genes "
                + "snp1 snp2 effect effect_se odds_ratio",
            [pair],
            WriteRobust
        );
        WriteTable(
            Path.Combine(folder, OmnibusName),
            "gene1 gene2 p_adjusted verdict carried_by p_model p_robust p_rank p_axes p_snps snp_pairs leads threshold "
                + "tag1 tag2 effect effect_se odds_ratio",
            [pair],
            WriteOmnibus
        );
        AtomicFile.Write(Path.Combine(folder, PageName), page => PairPage.Write(page, pair, warnings));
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
        WriteNumbers(table, row.InteractionR2, pair.Robust.Line);
        table.Text(pair.Robust.BackgroundGenes.Length == 0 ? null : string.Join('|', pair.Robust.BackgroundGenes));
        table.Text(pair.BestSnps.First.Variant.Id);
        table.Text(pair.BestSnps.Second.Variant.Id);
        WriteNumbers(table, pair.BestEffect.Effect, pair.BestEffect.StandardError, pair.BestEffect.OddsRatio);
    }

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
        table.Text(tags.ElementAtOrDefault(0).Id);
        table.Text(tags.ElementAtOrDefault(1).Id);
        WriteNumbers(
            table,
            effect?.Effect ?? double.NaN,
            effect?.StandardError ?? double.NaN,
            effect?.OddsRatio ?? double.NaN
        );
    }

    private static void WriteTable<T>(
        string path,
        string header,
        IEnumerable<T> rows,
        Action<TsvWriter, T> writeCells
    ) => AtomicFile.Write(path, file =>
        {
            var table = new TsvWriter(file);
            table.Header(header);
            foreach (T row in rows)
            {
                writeCells(table, row);
                table.EndRow();
            }

            table.Flush();
        });

    private static void WriteNumbers(TsvWriter table, params ReadOnlySpan<double> numbers)
    {
        foreach (double number in numbers)
        {
            table.Number(number);
        }
    }
}
