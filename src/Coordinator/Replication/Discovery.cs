using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Replication;

/// <summary>An interaction that another cohort has reported.</summary>
/// <param name="Snps">For each gene its SNP and then that SNP's proxies; empty if the line names none.</param>
/// <param name="Effect">None for a line of hits.tsv or a plain export, which therefore has no direction.</param>
/// <param name="Threshold">See <see cref="SnpThreshold"/>; NaN if it is not known.</param>
internal sealed record Discovery(
    string Trait,
    string Signal,
    string[] Genes,
    SnpSite[][] Snps,
    Coefficient Effect,
    bool? IsLogOdds,
    double Threshold
)
{
    private const string Kind = "a signals.tsv, a hits.tsv or the output of `spa3g export`";

    /// <summary>
    /// False for a line without an effect, which any of the cohorts that test it may have found.
    /// </summary>
    public bool IsSignal { get; private init; }

    public Judgement Judgement { get; private init; }

    public double Samples { get; private init; } = double.NaN;

    public EffectContext Context { get; private init; } = new();

    public Comparison Comparison =>
        new(Effect, Samples, [.. Snps.Select(sites => sites.FirstOrDefault()?.Frequency ?? double.NaN)], Context);

    /// <summary>Earlier releases' files tell it only by a burden's other allele.</summary>
    public bool HasBurden => Snps.Any(sites => sites is [{ Variant.OtherAllele: "ref" }, ..]);

    /// <summary>A line that repeats an earlier one's trait, genes and SNPs is left out.</summary>
    public static List<Discovery> Read(string path, InputLog log)
    {
        List<ResultLine> lines = ResultTable.Read(path, Kind, ["trait", "gene1", "gene2"], log);
        if (lines.Find(line => line.Has("outcome") || line.Has("cohorts") || line.Has("best_p_overall")) is not null)
        {
            throw new InputException($"{path} is a table of replications, pooled effects or loci. Name {Kind}.");
        }

        List<Discovery> discoveries =
        [
            .. lines.Select(
                (line, place) =>
                    (line.Has("effect") ? OfSignal(line, place) : OfHit(line, place)) with
                    {
                        Judgement = line.Judgement(),
                    }
            ),
        ];
        List<Discovery> distinct = [.. discoveries.DistinctBy(discovery => discovery.Key())];
        log.Note($"{path}: {Phrase.Count(distinct.Count, "signal")} to test.");
        log.Count(path, discoveries.Count - distinct.Count, "line", "skipped for repeating an earlier one");
        return distinct;
    }

    private static Discovery OfSignal(ResultLine line, int place) =>
        new(
            line.Name("trait"),
            line.Text("signal") ?? $"{place + 1}",
            [line.Name("gene1"), line.Name("gene2")],
            [line.Sites(1), line.Sites(2)],
            line.Effect(),
            line.IsLogOdds(),
            line.Number("snp_threshold", least: 0, most: 1)
        )
        {
            IsSignal = true,
            Samples = line.Number("n"),
            Context = line.Context(),
        };

    // The column `scale` of these tables is the paper's, and says nothing of an effect.
    private static Discovery OfHit(ResultLine line, int place) =>
        new(
            line.Name("trait"),
            $"{place + 1}",
            [line.Name("gene1"), line.Name("gene2")],
            [TagOf(line, 1), TagOf(line, 2)],
            Coefficient.None,
            IsLogOdds: null,
            SnpThreshold.Of(line.Number("threshold", least: 0, most: 1), line.Number("snp_pairs"), double.NaN)
        );

    private static SnpSite[] TagOf(ResultLine line, int side) =>
        line.Text($"tag{side}") is { } name ? [new SnpSite(VariantNames.Describe(name), double.NaN)] : [];

    private string Key() =>
        string.Join(
            '\t',
            Genes.Zip(Snps, (gene, sites) => $"{gene}\t{sites.FirstOrDefault()?.Variant.Id}").Order().Prepend(Trait)
        );
}
