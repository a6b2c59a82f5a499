using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Partners;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>A trait after its covariates, background genes and kinship, as an omnibus scan fits it.</summary>
internal sealed class FittedTrait
{
    private readonly Lazy<int[]> _leads;

    public FittedTrait(PreparedSet set, int index, double[] shares)
    {
        Trait trait = set.Axes.Cohort.Study.Traits[index];
        int[] genes = set.Axes.ChooseBackground(trait, shares);
        Set = set;
        Model = new TraitModel(index, set.Axes, RobustTrait.Fit(set.Axes, trait, genes, shares, set.Kinship));
        Background = set.Axes.BackgroundOf(genes);
        _leads = new(() => LeadGenes.Choose(set.Axes, trait, shares));
    }

    public PreparedSet Set { get; }

    public TraitModel Model { get; }

    public Background Background { get; }

    public PartnerTest Against(Partner partner) => Against(partner, Background, Model.Fit);

    /// <param name="terms">Fixed effects that the background lacks, one row each.</param>
    public PartnerTest Against(Partner partner, Matrix terms)
    {
        var enlarged = new Background(Background, terms);
        return Against(partner, enlarged, Model.Fit.After(enlarged));
    }

    private PartnerTest Against(Partner partner, Background plain, RobustTrait fit) =>
        new(Set.Axes, Model.Trait, fit, plain, partner, () => _leads.Value);
}
