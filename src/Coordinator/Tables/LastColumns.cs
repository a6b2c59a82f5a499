using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Tables;

/// <summary>
/// The columns with which the tables of pairs end: what a pair of burdens or of windows holds, and the reason.
/// </summary>
internal sealed class LastColumns(Study study)
{
    public const string ContentsHeader = "double_carriers genes_in1 genes_in2";
    public const string Header = $"{ContentsHeader} {Reasons.Column}";

    private readonly DoubleCarriers _carriers = new(study);

    /// <summary>Null for anything but a window that holds a gene.</summary>
    public static string? GenesIn(Gene window) => window.GenesInside is [_, ..] names ? string.Join('|', names) : null;

    public void Write(TsvWriter table, int trait, in PairRow hit)
    {
        WriteContents(table, trait, hit);
        table.Text(hit.Reason.Name());
    }

    public void WriteContents(TsvWriter table, int trait, in PairRow hit)
    {
        table.Number(_carriers.Of(trait, hit));
        table.Text(GenesIn(study.Genes[hit.Gene1]));
        table.Text(GenesIn(study.Genes[hit.Gene2]));
    }
}
