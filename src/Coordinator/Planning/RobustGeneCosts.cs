using Spa3G.Shared.Studies;
using Spa3G.Worker.Robust;

namespace Spa3G.Coordinator.Planning;

/// <summary>Seconds for one pair of a given gene, on average over partners of all sizes.</summary>
internal sealed class RobustGeneCosts
{
    private const int PartnersTried = 64;

    private readonly Study _study;
    private readonly int[] _axes;
    private readonly RobustCosts _costs;
    private readonly Dictionary<int, double> _modelByAxes;
    private readonly double _meanSnps;
    private readonly bool _allCached;

    /// <param name="axes">Each gene's number.</param>
    public RobustGeneCosts(Study study, int[] axes, RobustCosts costs)
    {
        _study = study;
        _axes = axes;
        _costs = costs;
        int[] partners = Partners.Choose(Array.ConvertAll(axes, count => (double)count), PartnersTried);
        _modelByAxes = axes.Distinct()
            .ToDictionary(count => count, count => partners.Average(partner => costs.Model(count, axes[partner])));
        _meanSnps = study.Genes.Average(gene => (double)gene.Variants.Length);
        ExpandedBytes = 8.0 * costs.Samples * axes.Sum(count => (double)count);
        _allCached = ExpandedBytes <= RobustModels.AxesBytes;
    }

    /// <summary>Of all genes' axes in double precision.</summary>
    public double ExpandedBytes { get; }

    /// <summary>p_model alone.</summary>
    public double Sampled(int gene) => Expansions(gene) + Model(gene);

    /// <summary>All that a kept row has.</summary>
    public double Kept(int gene) =>
        Expansions(gene) + (1 + _costs.Rates.Sandwich) * Model(gene) + _costs.MaxR2(Snps(gene), _meanSnps);

    /// <summary>What a hit adds. Any may lead a locus pair, whose SNP pairs gather then tests.</summary>
    public double Hit(int gene, int covariates) =>
        _costs.Rates.Hit + Model(gene) + _costs.SnpPairs(Snps(gene), _meanSnps, covariates);

    private int Snps(int gene) => _study.Genes[gene].Variants.Length;

    private double Model(int gene) => _modelByAxes[_axes[gene]];

    private double Expansions(int gene) => _allCached ? 0 : _costs.Expansion(Snps(gene) + _meanSnps);
}
