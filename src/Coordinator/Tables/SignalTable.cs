using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Tables;

/// <summary>signals.tsv: what another cohort needs to test each signal, and nothing of any one person.</summary>
internal sealed class SignalTable
{
    private readonly Study _study;
    private readonly Definitions? _definitions;
    private readonly TsvWriter _table;
    private readonly LastColumns _lastColumns;

    public SignalTable(Study study, Definitions? definitions, Stream file)
    {
        _definitions = definitions;
        _study = study;
        _lastColumns = new LastColumns(study);
        _table = new TsvWriter(file);
        _table.Header(
            "trait signal gene1 gene2 chr1 chr2 verdict p_adjusted survives_traits n cases "
                + $"{SiteCells.SiteHeader(1)} {SiteCells.SiteHeader(2)} "
                + $"effect effect_se scale snp_threshold p_controls locus_pairs {ProxyCells.Header} "
                + $"{LastColumns.ContentsHeader} {EffectContext.Header} {Reasons.Column}"
        );
    }

    public void Add(TraitSummary trait, List<Signal> signals, WorkingModel model)
    {
        var proxies = new ProxyCells(model.Cohort);
        foreach (Signal signal in signals)
        {
            int[] snps = signal.Effect is { } effect ? [effect.FirstVariant, effect.SecondVariant] : [-1, -1];
            WriteFinding(trait, signal, snps);
            WriteEffect(trait, signal, model.Cohort, snps);
            proxies.Write(_table, signal.Effect);
            _lastColumns.WriteContents(_table, trait.Index, signal.Hit);
            EffectContext.Of(model, trait.Name, signal.Effect, _definitions).Write(_table);
            _table.Text(signal.Hit.Reason.Name());
            _table.EndRow();
        }
    }

    public void Flush() => _table.Flush();

    private void WriteFinding(TraitSummary trait, Signal signal, int[] snps)
    {
        int[] genes = [signal.Hit.Gene1, signal.Hit.Gene2];
        _table.Text(trait.Name);
        _table.Integer(signal.Number);
        Array.ForEach(genes, gene => _table.Text(_study.Genes[gene].Name));
        foreach ((int gene, int snp) in genes.Zip(snps))
        {
            // A pathway has no chromosome, but its SNP has.
            string? chromosome = snp < 0 ? _study.Genes[gene].Chromosome : _study.Variants[snp].Chromosome;
            _table.Text(chromosome == Variant.UnknownChromosome ? null : chromosome);
        }

        _table.Text(signal.Hit.Verdict.Name());
        _table.P(signal.LogPAdjusted);
        _table.Flag(signal.SurvivesTraits);
        _table.Integer(trait.Samples);
        _table.Number(trait.Cases);
    }

    private void WriteEffect(TraitSummary trait, Signal signal, AxesCohort cohort, int[] snps)
    {
        PairRow hit = signal.Hit;
        Array.ForEach(snps, snp => _table.Site(snp < 0 ? null : SnpSite.Of(cohort, snp)));
        _table.Effect(signal.Effect?.Product ?? Coefficient.None);
        _table.Text(double.IsNaN(trait.Cases) ? SiteCells.Mean : SiteCells.LogOdds);
        _table.Number(
            SnpThreshold.Of(trait.Plan.Threshold(hit.Genes, trait.Alpha), hit.SnpPairs, (double)hit.Snps1 * hit.Snps2)
        );
        _table.P(signal.LogPControls);
        _table.Integer(signal.LocusPairs);
    }
}
