using System.Runtime.CompilerServices;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Signals;

/// <summary>What the hits of each locus pair add up to, in 32 bytes, since a trait may have millions.</summary>
internal sealed class LocusTallies
{
    // In pages, so that growing copies nothing.
    private const int PageLength = 1024;

    private readonly List<Tally[]> _pages = [];

    public void Add(int number, in PairRow hit)
    {
        while (_pages.Count <= number / PageLength)
        {
            _pages.Add(new Tally[PageLength]);
            Array.Fill(_pages[^1], new Tally { BestLogPOverall = double.NaN });
        }

        ref Tally tally = ref Of(number);
        tally.BestLogPOverall = double.MinNumber(tally.BestLogPOverall, hit.LogPOverall);
        tally.Hits[(int)hit.Verdict]++;
    }

    public double BestLogPOverall(int number) => Of(number).BestLogPOverall;

    public VerdictCounts Verdicts(int number)
    {
        var counts = new VerdictCounts();
        for (Verdict verdict = Verdict.Unjudged; verdict <= Verdict.Supported; verdict++)
        {
            counts.Add(verdict, Of(number).Hits[(int)verdict]);
        }

        return counts;
    }

    private ref Tally Of(int number) => ref _pages[number / PageLength][number % PageLength];

    [InlineArray((int)Verdict.Supported + 1)]
    private struct ByVerdict
    {
        private int _count;
    }

    private struct Tally
    {
        public ByVerdict Hits;
        public double BestLogPOverall;
    }
}
