using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Partners.Testing;
using Spa3G.Coordinator.Preparation;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Coordinator.Summaries;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Partners.Reporting;

/// <summary>All that the report, the summary and the log take from a run, gathered as its studies go by.</summary>
internal sealed class PartnerResults(PartnerRequest request)
{
    /// <summary>So many scans are drawn, which keeps the report small.</summary>
    public const int MostDrawn = 100;

    private readonly List<string> _warnings = [];
    private readonly List<string> _hubGenes = [];
    private readonly PriorityQueue<(int Scan, object Figures), double> _drawn = new();
    private int _closedScans;

    public PartnerRequest Request => request;

    public List<PartnerScan> Scans { get; } = [];

    /// <summary>For each scan, its genes by verdict.</summary>
    public List<Dictionary<Verdict, int>> Verdicts { get; } = [];

    public List<InputSummary> Inputs { get; } = [];

    /// <summary>A paragraph for each study.</summary>
    public List<string> Methods { get; } = [];

    /// <summary>Those that are supported or scale-dependent for any trait.</summary>
    public string[] HubGenes => [.. _hubGenes.Distinct()];

    /// <summary>Those of the inputs come first.</summary>
    public string[] Warnings => [.. Inputs.SelectMany(input => input.Warnings).Union(LaterWarnings)];

    public string[] LaterWarnings => [.. _warnings.Union(PartnerWarnings.Of(Scans))];

    /// <summary>By scan, for those with the best genes.</summary>
    public Dictionary<int, object> Figures => _drawn.UnorderedItems.Select(item => item.Element).ToDictionary();

    public void Add(PartnerStudy study, PartnerScan scan, PartnerRow[] rows)
    {
        double best = rows.Where(row => row.IsTested).Select(row => row.Scores.Robust).DefaultIfEmpty().Min();
        _drawn.Enqueue((Scans.Count, PartnerFigures.Of(study.Study, rows)), -best);
        if (_drawn.Count > MostDrawn)
        {
            _drawn.Dequeue();
        }

        Scans.Add(scan);
        Verdicts.Add(rows.CountBy(row => row.Scores.Verdict).ToDictionary());
        _hubGenes.AddRange(rows.Where(row => row.IsFinding).Select(row => study.Study.Genes[row.Gene].Name));
        _warnings.AddRange(scan.Warnings);
    }

    /// <summary>After a study's last scan.</summary>
    public void Close(PartnerStudy study, InputMethods inputs)
    {
        Inputs.Add(study.Import.Summary);
        Methods.Add(PartnerMethods.Of(study, inputs, Scans[_closedScans..]));
        _closedScans = Scans.Count;
        _warnings.AddRange(CovariateSnps.Warnings(study.Study, study.Threads, study.AbsorbedShares));
        _warnings.AddRange(study.Inputs.IsRelated ? DuplicateSamples.Warnings(study.Study) : []);
    }
}
