using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Partners.Testing;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Statistics.Partners;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Partners.Reporting;

/// <summary>gxe.tsv or hubs.tsv.</summary>
internal sealed class PartnerTable
{
    private const string Header =
        "trait partner gene chr start end n p_model p_robust p_axes p_snps p_adjusted verdict reason locus "
        + "tag position allele other_allele frequency effect effect_se level effect_scale p_rank approximate";

    private readonly TsvWriter _table;

    public PartnerTable(Stream file)
    {
        _table = new TsvWriter(file);
        _table.Header(Header);
    }

    public void Add(PartnerStudy study, PartnerScan scan, PartnerRow[] rows)
    {
        var locusOf = scan
            .Loci.SelectMany(locus => locus.Genes, (locus, gene) => (gene, (double)locus.Number))
            .ToDictionary();
        foreach (PartnerRow row in rows)
        {
            Gene gene = study.Study.Genes[row.Gene];
            PartnerScores scores = row.Scores;
            _table.Text(scan.Trait);
            _table.Text(scan.Partner);
            _table.Text(gene.Name);
            _table.Text(gene.Chromosome);
            _table.Range(gene, gene.Start, gene.End);
            _table.Integer(scan.Samples);
            Array.ForEach(
                [scores.Model, scores.Robust, scores.Axes, scores.Snps, scan.Adjusted(scores.Robust)],
                _table.P
            );
            _table.Text(scores.Verdict.Name());
            _table.Text(scores.Reason.Name());
            _table.Number(locusOf.GetValueOrDefault(row.Gene, double.NaN));
            _table.Site(row.IsTested ? new SnpSite(study.Study.Variants[scores.Variant], row.Frequency) : null);
            _table.Effect(row.Effect);
            _table.Text(row.IsTested ? scan.Tags.ElementAtOrDefault(scores.Level) : null);
            _table.Text(scan.IsLogOdds ? SiteCells.LogOdds : SiteCells.Mean);
            _table.P(scores.Rank);
            _table.Flag(row.IsTested ? row.IsApproximate : null);
            _table.EndRow();
        }
    }

    public void Flush() => _table.Flush();
}
