using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Replication;

/// <summary>
/// Reads several cohorts' files, gives each signal's estimates one direction, and leaves out those that do not fit.
/// </summary>
internal static class MetaAnalysis
{
    private const string Kind = "a signals.tsv, a replication.tsv or the output of `spa3g export --effects`";
    private const double HeterogeneousP = 0.01;

    public static List<PooledSignal> Of(string[] paths, double alpha, InputLog log)
    {
        if (paths.GroupBy(Path.GetFullPath).FirstOrDefault(names => names.Count() > 1) is { } twice)
        {
            throw new InputException($"{twice.First()} is given twice. Each cohort counts once.");
        }

        var found = new EstimateGroups();
        foreach (
            List<Estimate> file in paths
                .Select(path => Read(path, log))
                .ToList()
                .OrderBy(file => file.Exists(estimate => estimate.IsReplication))
        )
        {
            found.Add(file);
        }

        RefuseStrangers(paths, found.Groups);
        List<Estimate[]> groups =
        [
            .. found
                .Groups.Select(group => group.Where(estimate => IsUsable(estimate, log)).ToArray())
                .Where(group => group.Length > 0),
        ];
        WarnOfOtherSnps(groups, log);
        List<PooledSignal> signals = groups.ConvertAll(group => Pool(group, alpha / groups.Count, log));
        WarnOfDisagreement(signals, log);
        if (signals.Count == 0)
        {
            log.Warn($"No line of {Phrase.List(paths)} has an effect, so there is nothing to pool.");
        }

        return signals;
    }

    private static List<Estimate> Read(string path, InputLog log)
    {
        List<ResultLine> lines = ResultTable.Read(path, Kind, ["trait", "gene1", "gene2", "effect", "effect_se"], log);
        if (lines is [var first, ..] && (first.Has("best_p_overall") || first.Has("cohorts")))
        {
            throw new InputException($"{path} is a table of loci or of pooled effects. Name {Kind}.");
        }

        List<Estimate> estimates = lines.ConvertAll(Estimate.Of);
        log.Note(
            $"{path}: {Phrase.Count(estimates.Count(estimate => estimate.Effect.Exists), "effect")} in "
                + $"{Phrase.Count(lines.Count, "line")}."
        );
        List<Estimate[]> bySignal =
        [
            .. estimates
                .GroupBy(estimate => estimate.Key)
                .Select(same => same.OrderBy(estimate => !estimate.Effect.Exists).ToArray()),
        ];
        log.WarnOf(
            $"{path} has a signal twice, and one cohort counts once, so only the first line is used",
            "gene pair",
            [.. bySignal.Where(same => same.Length > 1).Select(same => NameOf(same[0]))]
        );
        return bySignal.ConvertAll(same => same[0]);
    }

    private static string NameOf(Estimate estimate) =>
        $"{string.Join(" x ", estimate.Genes.Order(StringComparer.Ordinal))} ({estimate.Trait})";

    private static void RefuseStrangers(string[] paths, List<List<Estimate>> groups)
    {
        HashSet<string> sharing =
        [
            .. groups.Where(group => group.Count > 1).SelectMany(group => group.Select(estimate => estimate.Line.Path)),
        ];
        // A cohort whose scan found nothing has no line to share.
        string[] withLines =
        [
            .. paths.Intersect(groups.SelectMany(group => group, (_, estimate) => estimate.Line.Path)),
        ];
        if (withLines.Length > 1 && withLines.LastOrDefault(path => !sharing.Contains(path)) is { } stranger)
        {
            throw new InputException(
                $"{stranger} shares no signal with {Phrase.List(paths.Where(path => path != stranger))}: none "
                    + "has the same trait, and the same SNPs or their proxies. "
                    + "Pool a signals.tsv with the replication.tsv files that `spa3g replicate` made from it."
            );
        }
    }

    private static bool IsUsable(Estimate estimate, InputLog log)
    {
        string? outcome = estimate.Line.Text("outcome");
        if (outcome == Outcomes.Overlapping || (outcome == Outcomes.DirectionUnknown && !estimate.MayBeSelected))
        {
            log.Warn($"{estimate.Line.Place} is left out for its outcome {outcome}.");
            return false;
        }

        return estimate.Effect.Exists;
    }

    private static void WarnOfOtherSnps(List<Estimate[]> groups, InputLog log) =>
        log.WarnOf(
            "Pooled separately for each SNP pair that the files name",
            "gene pair",
            [.. groups.CountBy(group => NameOf(group[0])).Where(pair => pair.Value > 1).Select(pair => pair.Key)]
        );

    private static void WarnOfDisagreement(List<PooledSignal> signals, InputLog log)
    {
        log.WarnOf(
            "The cohorts disagree in direction, so the pooled effect is not called significant",
            "gene pair",
            Names(signal => signal.IsOpposed)
        );
        log.WarnOf(
            $"The effect's size is heterogeneous between the cohorts (p < {HeterogeneousP})",
            "gene pair",
            Names(signal =>
                !signal.IsOpposed && signal.IsSignificant && signal.All.LogPHeterogeneity < Math.Log(HeterogeneousP)
            )
        );

        List<string> Names(Predicate<PooledSignal> which) =>
            signals.FindAll(which).ConvertAll(signal => NameOf(signal.Estimates[0]));
    }

    private static bool ScaleOf(Estimate[] group)
    {
        Estimate? odds = Array.Find(group, estimate => estimate.Line.IsLogOdds() == true);
        Estimate? mean = Array.Find(group, estimate => estimate.Line.IsLogOdds() == false);
        return odds is null || mean is null
            ? odds is not null
            : throw new InputException(
                $"{odds.Line.Place} has a log odds ratio for {odds.Trait}, and {mean.Line.Place} has a "
                    + "difference of means. The two cannot be pooled."
            );
    }

    private static PooledSignal Pool(Estimate[] group, double threshold, InputLog log)
    {
        bool isLogOdds = ScaleOf(group);
        Comparison first = group[0].Comparison();
        List<Estimate> aligned = [group[0]];
        foreach (Estimate estimate in group.Skip(1))
        {
            RefuseRepeat(aligned, estimate);
            Comparison own = estimate.Comparison();
            int sign = SignOf(group[0], estimate, side: 0) * SignOf(group[0], estimate, side: 1);
            double unit = isLogOdds ? 1 : first.UnitRatio(own);
            string? misfit =
                sign == 0 ? "a SNP's alleles are A/T or C/G, unnamed or mirrored, so its strand cannot be told"
                : first.CaseSign(own) == 0 ? $"its cases are '{own.Context.Case}', and not '{first.Context.Case}'"
                : unit != 1
                    ? $"the spread of {estimate.Trait} is {unit:g2} times that in {group[0].Line.Path}, "
                        + "so the trait seems to be in another unit or on another scale"
                : aligned.Find(other => CohortSketch.Overlap(other.Context.Sketch, own.Context.Sketch)) is { } same
                    ? $"it seems to share samples with {same.Line.Path}"
                : first.OtherMask(own);
            if (misfit is null)
            {
                aligned.Add(
                    estimate with
                    {
                        Effect = estimate.Effect with { Value = sign * first.CaseSign(own) * estimate.Effect.Value },
                    }
                );
            }
            else
            {
                log.Warn($"{estimate.Line.Place} is left out: {misfit}.");
            }
        }

        return new PooledSignal([.. aligned], isLogOdds, threshold);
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
        if (EstimateGroups.Meeting(first.Snps[side], other.Snps[side]) is not var (one, site))
        {
            return 1;
        }

        bool isCopy = one.Variant.CountedAllele == site.Variant.CountedAllele && one.Frequency.Equals(site.Frequency);
        return Alleles.Compare(one.Variant, site.Variant) switch
        {
            AlleleMatch.Same => Alleles.AreMirrored(one, site) ? 0 : 1,
            AlleleMatch.Swapped => Alleles.AreMirrored(one, site.Flipped) ? 0 : -1,
            AlleleMatch.Different => throw other.Line.Error(
                $"{site.Variant.Id} has other alleles than in {first.Line.Place}."
            ),
            _ => isCopy ? 1 : Alleles.SignByFrequency(one, site),
        };
    }
}
