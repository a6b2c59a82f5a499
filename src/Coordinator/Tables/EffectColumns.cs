using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Tables;

/// <summary>
/// What `export --effects` adds to a row: its SNP pair and that pair's effect, as signals.tsv gives them.
/// </summary>
internal sealed class EffectColumns(FinishedRun run)
{
    // A row has a column `scale` already, which is the paper's.
    public const string Scale = "effect_scale";

    private (int Trait, WorkingModel Model, ProxyCells Proxies)? _current;

    public static string Header =>
        $"{SiteCells.SiteHeader(1)} {SiteCells.SiteHeader(2)} effect effect_se {Scale} cases snp_threshold "
        + $"{ProxyCells.Header} {EffectContext.Header}";

    public void Write(TsvWriter table, in PairRow row)
    {
        if (_current?.Trait != row.Trait)
        {
            var fitted = WorkingModel.Of(run.Models, row.Trait);
            _current = (row.Trait, fitted, new ProxyCells(fitted.Cohort));
        }

        (_, WorkingModel model, ProxyCells proxies) = _current.Value;
        SnpEffect? snps = SnpEffect.OfTags(model, row);
        table.Site(snps is null ? null : SnpSite.Of(model.Cohort, snps.FirstVariant));
        table.Site(snps is null ? null : SnpSite.Of(model.Cohort, snps.SecondVariant));
        table.Effect(snps?.Product ?? Coefficient.None);
        table.Text(model.HasCases ? SiteCells.LogOdds : SiteCells.Mean);
        table.Number(model.Cases);
        table.Number(
            SnpThreshold.Of(
                run.Plan.Traits[row.Trait].Threshold(row.Genes, run.Settings.Alpha),
                row.SnpPairs,
                double.NaN
            )
        );
        proxies.Write(table, snps);

        // Many rows' sketches together would tell of single people.
        EffectContext context = EffectContext.Of(
            model,
            run.Study.Traits[row.Trait].Name,
            snps,
            run.Manifest.Definitions
        );
        (context with { Sketch = null }).Write(table);
    }
}
