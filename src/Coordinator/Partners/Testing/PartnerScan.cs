using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>What the tests of one trait against one partner have found, but for the rows.</summary>
/// <param name="Cases">NaN for a quantitative trait.</param>
/// <param name="Genes">How many could be tested.</param>
internal sealed record PartnerScan(string Trait, string Partner, int Samples, double Cases, int Genes, double Threshold)
{
    /// <inheritdoc cref="ITraitPartner.Tags"/>
    public string[] Tags { get; init; } = [];

    public ScoreQuality? Score { get; init; }

    public PolygenicFit? Kinship { get; init; }

    public string[] BackgroundGenes { get; init; } = [];

    public bool HasApproximateRows { get; init; }

    public double Lambda { get; init; } = double.NaN;

    /// <summary>In the model of the relatives' shared response alone.</summary>
    public double LambdaOfRelatives { get; init; } = double.NaN;

    /// <summary>The best first.</summary>
    public PartnerLocus[] Loci { get; init; } = [];

    public string[] Warnings { get; init; } = [];

    public bool IsLogOdds => !double.IsNaN(Cases);

    /// <summary>See <see cref="ScoreQuality.DetectableChange"/>; NaN for an exposure.</summary>
    public double DetectableChange => Score?.DetectableChange(Samples, Threshold) ?? double.NaN;

    public bool HasWeakScore => DetectableChange > ScoreQuality.LargestPlausibleChange;

    /// <summary>Bonferroni's correction of a p-value, as a logarithm.</summary>
    public double Adjusted(double logP) => Math.Min(0, logP + Math.Log(Genes));
}

/// <summary>Neighbouring hits.</summary>
/// <param name="Genes">By their places in the study.</param>
/// <param name="Lead">The row of the best gene among those with its best verdict.</param>
/// <param name="Levels">The effect of the lead's best SNP in each level or fifth of the partner.</param>
internal sealed record PartnerLocus(int Number, int[] Genes, PartnerRow Lead, LevelEffect[] Levels)
{
    public required string Gene { get; init; }

    public required string Snp { get; init; }

    public required string Allele { get; init; }

    public string? Chromosome { get; init; }

    public long Start { get; init; }

    public long End { get; init; }
}

internal sealed record LevelEffect(string Label, int Samples, Coefficient Effect);
