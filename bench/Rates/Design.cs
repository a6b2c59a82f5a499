namespace Spa3G.Calibration;

/// <summary>One simulated scan.</summary>
internal sealed record Design(int Samples, int Genes, int Snps, string Options)
{
    public int Traits { get; init; } = 1;

    public int Covariates { get; init; }

    public int MainEffects { get; init; }

    public bool Dosages { get; init; }

    public bool Cases { get; init; }

    /// <summary>
    /// Of each SNP: simulated genes have less linkage than real ones, and so more axes for their width.
    /// </summary>
    public int Copies { get; init; } = 1;

    /// <summary>Fixed, so that the blocks do not depend on the rates that are being fitted.</summary>
    public int Stripes { get; init; } = 5;

    public string Name =>
        $"n={Samples} {Genes}x{Snps} {Options} stripes={Stripes}"
        + (Traits > 1 ? $" traits={Traits}" : "")
        + (Covariates > 0 ? $" covariates={Covariates}" : "")
        + (MainEffects > 0 ? $" main-effects={MainEffects}" : "")
        + (Copies > 1 ? $" copies={Copies}" : "")
        + (Dosages ? " dosages" : "")
        + (Cases ? " cases" : "");
}
