using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Replication;

/// <summary>One cohort's estimate of a SNP pair's effect: a line of signals.tsv or of replication.tsv.</summary>
/// <param name="Genes">In the order of their names, and so are the SNPs.</param>
/// <param name="Snps">The discovery's, with the alleles that the effect is for.</param>
/// <param name="MayBeSelected">Whether these samples may be the ones in which the pair was found.</param>
internal sealed record Estimate(
    ResultLine Line,
    string[] Genes,
    SnpSite?[] Snps,
    Coefficient Effect,
    bool MayBeSelected
)
{
    public string Trait => Line.Name("trait");

    public static Estimate Of(ResultLine line)
    {
        bool isReplication = line.Has("outcome");
        string prefix = isReplication ? ReplicationTable.Discovery : "";
        int[] sides = string.CompareOrdinal(line.Name("gene1"), line.Name("gene2")) <= 0 ? [1, 2] : [2, 1];
        return new Estimate(
            line,
            Array.ConvertAll(sides, side => line.Name($"gene{side}")),
            Array.ConvertAll(sides, side => line.Site(side, prefix)),
            line.Effect(),
            MayBeSelected: !isReplication || line.Text("source") == ReplicationTable.FromHits
        );
    }
}

/// <summary>The estimates of one SNP pair, all for the first one's alleles.</summary>
/// <param name="ReplicationThreshold">Alpha over the number of pooled signals.</param>
internal sealed record PooledSignal(Estimate[] Estimates, bool IsLogOdds, double ReplicationThreshold)
{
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

    public bool IsSignificant => All.Effect.LogP <= Math.Log(Threshold);

    /// <summary>Null without any replication.</summary>
    public bool? ReplicationsAreSignificant =>
        Replications.Count == 0 ? null : Replications.Effect.LogP <= Math.Log(ReplicationThreshold);

    public SnpSite? SiteOf(int side) => First.Site(side, First.Has("outcome") ? ReplicationTable.Discovery : "");
}

/// <summary>
/// Finds the lines of several cohorts' files that speak of one SNP pair, and gives them one direction.
/// </summary>
internal static class MetaAnalysis
{
    private const string Kind = "a signals.tsv or a replication.tsv";

    public static List<PooledSignal> Of(string[] paths, double alpha, InputLog log)
    {
        if (paths.GroupBy(Path.GetFullPath).FirstOrDefault(names => names.Count() > 1) is { } twice)
        {
            throw new InputException($"{twice.First()} is given twice. Each cohort counts once.");
        }

        List<Estimate>[] files = Array.ConvertAll(paths, path => Read(path, log));
        List<Estimate[]> groups =
        [
            .. files
                .SelectMany(estimates => estimates)
                .GroupBy(estimate =>
                    (
                        estimate.Trait,
                        estimate.Genes[0],
                        estimate.Genes[1],
                        estimate.Snps[0]?.Variant.Id,
                        estimate.Snps[1]?.Variant.Id
                    )
                )
                .Select(group => group.OrderBy(estimate => estimate.Line.Has("outcome")).ToArray()),
        ];
        RefuseStrangers(paths, groups);
        groups =
        [
            .. groups
                .Select(group => Array.FindAll(group, estimate => estimate.Effect.Exists))
                .Where(group => group.Length > 0),
        ];
        WarnOfOtherSnps(groups, log);
        return groups.Count > 0
            ? groups.ConvertAll(group => new PooledSignal(Aligned(group, log), ScaleOf(group), alpha / groups.Count))
            : throw new InputException($"No line of {Phrase.List(paths)} has an effect, so there is nothing to pool.");
    }

    private static List<Estimate> Read(string path, InputLog log)
    {
        List<ResultLine> lines = ResultTable.Read(
            path,
            Kind,
            ["trait", "signal", "gene1", "gene2", "effect", "effect_se"],
            log
        );
        if (lines is [var first, ..] && first.Has("best_p_overall"))
        {
            throw new InputException($"{path} is a table of loci. Name {Kind}.");
        }

        List<Estimate> estimates = lines.ConvertAll(Estimate.Of);
        log.Note(
            $"{path}: {Phrase.Count(estimates.Count(estimate => estimate.Effect.Exists), "effect")} in "
                + $"{Phrase.Count(lines.Count, "line")}."
        );
        return estimates;
    }

    private static void RefuseStrangers(string[] paths, List<Estimate[]> groups)
    {
        HashSet<string> sharing =
        [
            .. groups
                .Select(group => group.Select(estimate => estimate.Line.Path).Distinct().ToArray())
                .Where(files => files.Length > 1)
                .SelectMany(files => files),
        ];
        if (paths.LastOrDefault(path => !sharing.Contains(path)) is { } stranger)
        {
            throw new InputException(
                $"{stranger} shares no signal with {Phrase.List(paths.Where(path => path != stranger))}: none "
                    + "has the same trait, genes and SNPs. "
                    + "Pool a signals.tsv with the replication.tsv files that `spa3g replicate` made from it."
            );
        }
    }

    private static void WarnOfOtherSnps(List<Estimate[]> groups, InputLog log) =>
        log.WarnOf(
            "Pooled separately for each SNP pair that the files name",
            "gene pair",
            [
                .. groups
                    .CountBy(group => $"{string.Join(" x ", group[0].Genes)} ({group[0].Trait})")
                    .Where(pair => pair.Value > 1)
                    .Select(pair => pair.Key),
            ]
        );

    private static bool ScaleOf(Estimate[] group)
    {
        Estimate? odds = Array.Find(group, estimate => estimate.Line.IsLogOdds() == true);
        Estimate? mean = Array.Find(group, estimate => estimate.Line.IsLogOdds() == false);
        return odds is null || mean is null
            ? odds is not null
            : throw new InputException(
                $"{odds.Line.Place} has a log odds ratio for {odds.Trait}, and {mean.Line.Place} has a "
                    + "difference of means. "
                    + "The two cannot be pooled."
            );
    }

    private static Estimate[] Aligned(Estimate[] group, InputLog log)
    {
        List<Estimate> aligned = [];
        foreach (Estimate estimate in group)
        {
            RefuseRepeat(aligned, estimate);
            int sign = SignOf(group[0], estimate, side: 0) * SignOf(group[0], estimate, side: 1);
            if (sign == 0)
            {
                log.Warn(
                    $"{estimate.Line.Place} is left out: a SNP's alleles are A/T or C/G and about equally "
                        + "common, so its strand cannot be told."
                );
                continue;
            }

            aligned.Add(estimate with { Effect = estimate.Effect with { Value = sign * estimate.Effect.Value } });
        }

        return [.. aligned];
    }

    private static void RefuseRepeat(List<Estimate> earlier, Estimate estimate)
    {
        if (
            earlier.Find(other =>
                AreAlike(Math.Abs(other.Effect.Value), Math.Abs(estimate.Effect.Value))
                && AreAlike(other.Effect.Error, estimate.Effect.Error)
            ) is
            { } same
        )
        {
            throw estimate.Line.Error(
                $"the effect and its error are those of {same.Line.Place}, so the samples seem to be the same. "
                    + "Each cohort counts once."
            );
        }

        static bool AreAlike(double one, double other) => Math.Abs(one - other) <= 1e-7 * one;
    }

    // A replication of a signal repeats the discovery's alleles and frequency, which settles even an A/T SNP.
    private static int SignOf(Estimate first, Estimate other, int side)
    {
        if (first.Snps[side] is not { } one || other.Snps[side] is not { } site)
        {
            return 1;
        }

        bool isCopy = one.Variant.CountedAllele == site.Variant.CountedAllele && one.Frequency.Equals(site.Frequency);
        int byFrequency = Alleles.SignByFrequency(one, site);
        return Alleles.Compare(one.Variant, site.Variant) switch
        {
            AlleleMatch.Same => 1,
            AlleleMatch.Swapped => -1,
            AlleleMatch.Different => throw other.Line.Error(
                $"{site.Variant.Id} has other alleles than in {first.Line.Place}."
            ),
            _ when isCopy => 1,
            AlleleMatch.Unnamed when byFrequency == 0 => 1,
            _ => byFrequency,
        };
    }
}
