using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Traits;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Partners;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>A column of the user's. It is among the trait's covariates already, and serves all genes alike.</summary>
internal sealed class ExposurePartner : ITraitPartner
{
    private readonly PartnerTest _test;
    private readonly SampleLevel[] _levels;

    /// <param name="samples">The trait's, by their places in the column.</param>
    public ExposurePartner(FittedTrait trait, CovariateColumn exposure, int[] samples)
    {
        double[] values = Subset.Of(exposure.Values, samples);
        _test = trait.Against(
            new Partner(
                Matrix.Stack([
                    .. exposure.Design(samples).Select(column => new Matrix(column.Values, 1, samples.Length)),
                ])
            )
        );
        _levels = exposure.Levels is null ? SampleLevel.ByFifth(values) : SampleLevel.ByValue(values, exposure.LabelOf);
        Name = exposure.Name;
        Tags = exposure.Levels is null ? [] : [.. _levels.Skip(1).Select(level => level.Label)];
    }

    public string Name { get; }

    public string[] Tags { get; }

    public ScoreQuality? Quality => null;

    public PartnerTest TestOf(GeneGroup genes) => _test;

    public SampleLevel[] LevelsOf(GeneGroup genes) => _levels;
}
