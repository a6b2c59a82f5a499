using Spa3G.Shared.Studies;

namespace Spa3G.Worker.ComponentScan;

/// <summary>A pair, and the place in its batch of a trait for which it needs a closer look.</summary>
internal readonly record struct Candidate(int Gene1, int Gene2, int Slot)
{
    public GenePair Genes => new(Gene1, Gene2);

    /// <summary>Orders by gene1, then by gene2.</summary>
    public long Pair => ((long)Gene1 << 32) + Gene2;
}
