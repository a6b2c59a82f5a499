using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Coordinator.Replication;

/// <summary>What one cohort says of one discovery.</summary>
/// <param name="Threshold">Alpha over the number of discoveries.</param>
internal sealed record Attempt(Discovery Discovery, double Threshold)
{
    public const string Replicated = "replicated";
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
                ChiSquare.NormalLogTail(needed - carried * Math.Abs(Discovery.Effect.Value) / Effect.Error)
            );
        }
    }

    /// <summary>Whether only the assumption of one variance for all samples would make it significant.</summary>
    public bool IsFragile => IsSignificant(Effect) && !IsSignificant(Guarded);

    public string Outcome
    {
        get
        {
            if (!Effect.Exists)
            {
                // Only a discovery that names no SNP pair rests on the genes' test.
                bool byGenes = !Discovery.IsSignal && Discovery.Snps[0].Length == 0 && !double.IsNaN(LogPGenes);
                return !byGenes ? "untestable"
                    : LogPGenes <= Math.Log(Threshold) ? Replicated
                    : "not_replicated";
            }

            return IsSignificant(Guarded) ? (Direction * Effect.Value < 0 ? "opposite" : Replicated)
                : Power < LeastPower ? "underpowered"
                : "not_replicated";
        }
    }

    private int Direction => Discovery.Effect.Exists ? Math.Sign(Discovery.Effect.Value) : 0;

    private Coefficient Guarded => Effect with { Error = double.MaxNumber(Effect.Error, Effect.SandwichError) };

    // On either side. With a direction, each side is a one-sided test of its own.
    private bool IsSignificant(Coefficient effect) =>
        effect.LogP <= Math.Log(Direction == 0 ? Threshold : 2 * Threshold);
}
