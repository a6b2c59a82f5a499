using System.Text.Json.Serialization;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>
/// How a study is cut into blocks. It depends on the study and the settings, and but for
/// <see cref="ScanEstimate.TimedSeconds"/> never on the machine.
/// </summary>
/// <param name="Traits">One for each of the study's traits, in its order.</param>
/// <param name="Batches">Traits that are scanned together; those of a batch share a sample set.</param>
/// <param name="InflationPairs">The size of the seeded sample of pairs behind the inflation and the QQ plot.</param>
public sealed record ScanPlan(
    IReadOnlyList<TraitPlan> Traits,
    IReadOnlyList<TraitBatch> Batches,
    IReadOnlyList<Block> Blocks,
    int InflationPairs,
    ScanEstimate Estimate
)
{
    /// <summary>In traits.</summary>
    [JsonIgnore]
    public int LargestBatch => Batches.Max(batch => batch.Traits.Length);
}

/// <param name="FollowUpP">Zero turns stage two off.</param>
/// <param name="PermutationCut">A permutation's smallest p-value is recorded only if it is at most this.</param>
/// <param name="Heritability">The REML share of the kinship matrix; null without kinship.</param>
public sealed record TraitPlan(long Pairs, double KeepP, double FollowUpP, double PermutationCut, double? Heritability)
{
    /// <summary>Null unless the scan is the omnibus one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public OmnibusPlan? Omnibus { get; init; }

    /// <summary>The p-value up to which a pair is written.</summary>
    [JsonIgnore]
    public double Cut => Math.Max(KeepP, FollowUpP);

    /// <summary>Null unless thresholds depend on them.</summary>
    [JsonIgnore]
    public int[]? LeadGenes => Omnibus?.Leads;

    /// <summary>Whether the hits are the rows under their own thresholds, and not under one cut.</summary>
    [JsonIgnore]
    public bool FollowsThresholds => Omnibus?.FollowsThresholds == true;

    /// <summary>Bonferroni's threshold over all pairs.</summary>
    public double Bonferroni(double alpha) => alpha / Math.Max(1, Pairs);

    /// <summary>The significance threshold of one pair.</summary>
    public double Threshold(GenePair genes, double alpha) =>
        Omnibus?.Thresholds[Omnibus.LeadsIn(genes)] ?? Bonferroni(alpha);

    /// <summary>That of the pairs with so many lead genes; NaN where the test has none.</summary>
    public double Threshold(int leads, double alpha) =>
        Omnibus?.Thresholds[leads] ?? (leads == 0 ? Bonferroni(alpha) : double.NaN);

    /// <summary>The logarithm of a pair's threshold over that of a pair without lead genes.</summary>
    public double LogFavour(GenePair genes) =>
        Omnibus is null ? 0 : Math.Log(Omnibus.Thresholds[Omnibus.LeadsIn(genes)] / Omnibus.Thresholds[0]);

    /// <summary>With the cuts of one pair.</summary>
    public TraitPlan For(GenePair genes) => ForLeads(Omnibus?.LeadsIn(genes) ?? 0);

    /// <summary>With the cuts of the pairs that have so many lead genes.</summary>
    public TraitPlan ForLeads(int leads) =>
        Omnibus is null
            ? this
            : this with
            {
                KeepP = Math.Max(KeepP, Math.Min(1, Omnibus.Reach * Omnibus.Thresholds[leads])),
                FollowUpP = Omnibus.FollowsThresholds ? Omnibus.Thresholds[leads] : FollowUpP,
            };

    /// <summary>A test that does not exist counts as p = 1, so only a cut of 1 keeps it.</summary>
    public bool Keeps(double logP) => (double.IsNaN(logP) ? 0 : logP) <= Math.Log(Cut);

    /// <summary>A test that does not exist counts as p = 1, so only a cut of 1 takes it.</summary>
    public bool FollowsUp(double logP) => (double.IsNaN(logP) ? 0 : logP) <= Math.Log(FollowUpP);
}

/// <param name="Traits">Ascending indices into the study's traits.</param>
public sealed record TraitBatch(int[] Traits);

/// <summary>
/// For the traits of one batch, the pairs with gene1 in [RowStart, RowEnd), gene2 in [ColumnStart, ColumnEnd) and
/// gene1 &lt; gene2. The two ranges are equal or disjoint, and two blocks of a batch have equal or disjoint rows.
/// </summary>
/// <param name="Index">Its place in <see cref="ScanPlan.Blocks"/>.</param>
/// <param name="Tests">Pairs times traits.</param>
/// <param name="Cost">Seconds on one core, by a proxy of work that does not depend on the machine.</param>
public sealed record Block(
    int Index,
    int Batch,
    int RowStart,
    int RowEnd,
    int ColumnStart,
    int ColumnEnd,
    long Tests,
    double Cost
);

/// <summary>A process needs <c>BaseBytes + threads * BytesPerThread</c> of memory.</summary>
/// <param name="CoreSeconds">By the proxy of work, like a block's cost.</param>
public sealed record ScanEstimate(double CoreSeconds, long BaseBytes, long BytesPerThread, long DiskBytes)
{
    /// <summary>For a kernel scan, a rough figure for --screen omnibus on the same study.</summary>
    public double? RobustCoreSeconds { get; init; }

    /// <summary>On one core of the machine that planned it; null if there was no trial run.</summary>
    public double? TimedSeconds { get; init; }

    /// <summary>What the memory is for, with one thread. The first plans do not tell.</summary>
    public IReadOnlyList<MemoryUse>? Memory { get; init; }

    /// <summary>Seconds on that machine for each second of the blocks' costs.</summary>
    [JsonIgnore]
    public double Slowdown => TimedSeconds / CoreSeconds ?? 1;
}
