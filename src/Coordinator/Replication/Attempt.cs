using Spa3G.Coordinator.Effects;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Coordinator.Replication;

/// <summary>What one cohort says of one discovery.</summary>
/// <param name="Threshold">Alpha over the number of discoveries.</param>
internal sealed record Attempt(Discovery Discovery, double Threshold)
{
    public const double LeastPower = 0.8;

    public double Samples { get; init; } = double.NaN;

    public double Cases { get; init; } = double.NaN;

    /// <summary>Null if the cohort lacks the trait.</summary>
    public bool? IsLogOdds { get; init; }

    public MatchedSnp?[] Snps { get; init; } = [null, null];

    /// <summary>For the discovery's alleles.</summary>
    public Coefficient Effect { get; init; } = Coefficient.None;

    /// <summary>The omnibus test of the two genes, which has no direction.</summary>
    public double LogPGenes { get; init; } = double.NaN;

    /// <summary>Null without an effect.</summary>
    public GuardedTest? Guarded { get; init; }

    public EffectContext Context { get; init; } = new();

    /// <summary>Whether the effect is known to be for the discovery's alleles and its cases.</summary>
    public bool IsOriented { get; init; } = true;

    public bool Overlaps { get; init; }

    /// <inheritdoc cref="Comparison.UnitRatio"/>
    public double UnitRatio { get; init; } = 1;

    public Judgement Judgement => Guarded?.Judgement ?? default;

    /// <summary>For a two-sided p-value. With a direction, each side is a one-sided test of its own.</summary>
    public double LogLevel => Math.Log(Discovery.Effect.Exists ? 2 * Threshold : Threshold);

    public List<string> Notes { get; init; } = [];

    /// <summary>Towards the discovery's effect; NaN without one.</summary>
    public double LogPOneSided => Effect.Exists && Direction != 0 ? Effect.LogPTowards(Direction) : double.NaN;

    /// <summary>To replicate the discovery's effect, as far as the proxies carry it.</summary>
    public double Power
    {
        get
        {
            if (double.IsNaN(LogPOneSided) || Discovery.IsLogOdds == !IsLogOdds)
            {
                return double.NaN;
            }

            double carried = Math.Sqrt(Snps[0]!.Site.R2 * Snps[1]!.Site.R2);
            double needed = MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, 1 - Threshold);
            return Math.Exp(
                ChiSquare.NormalLogTail(needed - carried * UnitRatio * Math.Abs(Discovery.Effect.Value) / Effect.Error)
            );
        }
    }

    public string Outcome
    {
        get
        {
            if (!Effect.Exists)
            {
                // Only a discovery that names no SNP pair rests on the genes' test.
                bool byGenes = !Discovery.IsSignal && Discovery.Snps[0].Length == 0 && !double.IsNaN(LogPGenes);
                return !byGenes ? Outcomes.Untestable
                    : LogPGenes <= Math.Log(Threshold) ? Objection ?? Outcomes.DirectionUnknown
                    : Outcomes.NotReplicated;
            }

            bool isSignificant =
                Guarded!.LogPGuarded <= LogLevel || (Judgement.Objection is not null && Effect.LogP <= LogLevel);
            return Overlaps ? Outcomes.Overlapping
                : !IsOriented ? Outcomes.DirectionUnknown
                : !isSignificant ? (Power < LeastPower ? Outcomes.Underpowered : Outcomes.NotReplicated)
                : Direction * Effect.Value < 0 ? Outcomes.Opposite
                : Objection ?? (Direction == 0 ? Outcomes.DirectionUnknown : Outcomes.Replicated);
        }
    }

    private string? Objection => Judgement.Gravest([Discovery.Judgement, Judgement])?.Objection;

    private int Direction => Discovery.Effect.Exists && IsOriented ? Math.Sign(Discovery.Effect.Value) : 0;
}
