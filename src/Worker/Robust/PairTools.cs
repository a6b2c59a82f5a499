using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Worker.Robust;

/// <summary>What one thread tests its pairs with.</summary>
internal sealed record PairTools(RobustPair Pair, PassingAxes First, PassingAxes Second);
