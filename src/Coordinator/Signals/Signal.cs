using Spa3G.Coordinator.Effects;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Signals;

/// <summary>A locus pair past its threshold that no better one explains, with those that repeat it.</summary>
/// <param name="number">From 1, best first.</param>
internal sealed class Signal(int number, LocusPair lead, double logPAdjusted)
{
    public int Number => number;

    public LocusPair Lead => lead;

    public PairRow Hit => lead.Shown;

    public SnpEffect? Effect => lead.ShownEffect;

    public bool IsSupported => Hit.Verdict == Verdict.Supported;

    /// <summary>The interaction's p-value, corrected for the pairs of one trait.</summary>
    public double LogPAdjusted => logPAdjusted;

    /// <summary>Whether it stays significant once the traits are corrected for too.</summary>
    public required bool SurvivesTraits { get; init; }

    /// <summary>Its own and those that repeat it.</summary>
    public int LocusPairs { get; set; } = 1;

    public long Hits { get; set; } = lead.Hits;

    /// <summary>See <see cref="ControlDependence"/>; NaN for a quantitative trait.</summary>
    public double LogPControls { get; set; } = double.NaN;

    /// <summary>
    /// Whether the genes are dependent among the controls, and sorting by disease does not explain it.
    /// </summary>
    public bool MayBeABatch { get; set; }
}
