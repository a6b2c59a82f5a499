using Spa3G.Coordinator.Effects;

namespace Spa3G.Coordinator.Replication;

/// <summary>The estimates of one SNP pair, all for the first one's alleles.</summary>
/// <param name="ReplicationThreshold">Alpha over the number of pooled signals.</param>
internal sealed record PooledSignal(Estimate[] Estimates, bool IsLogOdds, double ReplicationThreshold)
{
    /// <summary>What each of two opposite effects must reach for the cohorts to disagree.</summary>
    public const double OpposedP = 0.05;

    public Pooled All { get; } = Pooled.Of(Estimates.Select(estimate => estimate.Effect));

    public Pooled Replications { get; } =
        Pooled.Of(Estimates.Where(estimate => !estimate.MayBeSelected).Select(estimate => estimate.Effect));

    /// <summary>Names the trait, the genes and the SNPs.</summary>
    public ResultLine First => Estimates[0].Line;

    public bool IncludesDiscovery => Replications.Count < All.Count;

    /// <summary>
    /// The discovery was chosen from all pairs, so a result that includes it must pass their threshold.
    /// </summary>
    public double Threshold =>
        IncludesDiscovery
            ? Estimates
                .Select(estimate => estimate.Line.Number("snp_threshold", least: 0, most: 1))
                .Where(double.IsFinite)
                .DefaultIfEmpty(SnpThreshold.OfAGenome)
                .Min()
            : ReplicationThreshold;

    public Judgement OfDiscovery => First.Judgement(Estimates[0].IsReplication ? ReplicationTable.Discovery : "");

    /// <summary>The gravest of the other cohorts' own verdicts, or else the first.</summary>
    public Judgement OfOthers => Judgement.Gravest(Others) ?? Others.FirstOrDefault();

    public bool IsOpposed =>
        Estimates
            .Select(estimate => estimate.Effect)
            .Append(Replications.Effect)
            .Where(effect => effect.LogP <= Math.Log(OpposedP))
            .Select(effect => Math.Sign(effect.Value))
            .Concat(Direction == 0 ? [] : [Direction])
            .Distinct()
            .Count() > 1;

    public bool IsSignificant => All.Effect.LogP <= Math.Log(Threshold) && !IsOpposed;

    /// <summary>Null without any replication.</summary>
    public bool? ReplicationsAreSignificant =>
        Replications.Count == 0 ? null : Replications.Effect.LogP <= Math.Log(ReplicationThreshold) && !IsOpposed;

    public string Outcome =>
        IsOpposed ? Outcomes.Opposite
        : Replications.Count == 0 && All.Count == 1 ? Outcomes.NotTested
        : !(ReplicationsAreSignificant ?? IsSignificant) ? Outcomes.NotReplicated
        : Judgement.Gravest([OfDiscovery, OfOthers])?.Objection
            ?? (Replications.Count > 0 ? Outcomes.Replicated : Outcomes.Pooled);

    private IEnumerable<Judgement> Others =>
        Estimates.Skip(Estimates[0].IsReplication ? 0 : 1).Select(estimate => estimate.Line.Judgement());

    // The discovery's, where its own file is not among those pooled.
    private int Direction =>
        First.Number("discovery_effect") is var effect && double.IsFinite(effect) ? Math.Sign(effect) : 0;

    public SnpSite? SiteOf(int side) => Estimates[0].Snps[side - 1].FirstOrDefault();
}
