using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Worker.ComponentScan;

/// <summary>A trait, its fit, and its sample set's axes. While one is held, no cache loses any of them.</summary>
public sealed class TraitModel(int index, CohortAxes axes, RobustTrait fit)
{
    public int Index => index;

    public CohortAxes Axes => axes;

    public RobustTrait Fit => fit;

    public AxesCohort Cohort => axes.Cohort;

    public Trait Trait => Cohort.Study.Traits[index];

    /// <summary>Null unless it has more fixed effects than its background genes.</summary>
    internal Background? Enlarged { get; init; }

    /// <summary>Equal for the traits that have the same fixed effects.</summary>
    internal string BackgroundKey { get; init; } = $"{axes.Cohort.SetIndex}: {string.Join(' ', fit.BackgroundGenes)}";
}
