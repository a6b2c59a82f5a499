using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Signals;

/// <summary>Hits by verdict.</summary>
internal sealed class VerdictCounts
{
    private readonly long[] _counts = new long[PairColumns.VerdictNames.Count];

    public long Supported => this[Verdict.Supported];

    public long All => _counts.Sum();

    public long this[Verdict verdict] => _counts[(int)verdict];

    public void Add(Verdict verdict, long hits = 1) => _counts[(int)verdict] += hits;
}
