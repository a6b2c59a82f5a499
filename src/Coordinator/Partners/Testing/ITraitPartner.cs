using Spa3G.Shared.Statistics.Partners;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>What one trait's genes are tested against. Many threads may use it at once.</summary>
internal interface ITraitPartner
{
    string Name { get; }

    /// <summary>The level of each of the partner's tags; none for a number.</summary>
    string[] Tags { get; }

    /// <summary>Null for a partner that is no score.</summary>
    ScoreQuality? Quality { get; }

    /// <summary>Null where those genes have no partner.</summary>
    PartnerTest? TestOf(GeneGroup genes);

    /// <summary>The samples in each of its levels or fifths, for genes that have a test.</summary>
    SampleLevel[] LevelsOf(GeneGroup genes);
}
