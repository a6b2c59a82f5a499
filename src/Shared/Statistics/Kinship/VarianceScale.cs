namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>How the covariance V = s K + (1 - Lessening) I depends on the one variance s that REML fits.</summary>
public sealed class VarianceScale
{
    private readonly bool _isShare;

    private VarianceScale(double largest, bool isShare)
    {
        Largest = largest;
        _isShare = isShare;
    }

    /// <summary>s is a share of an unknown total. The limit keeps V invertible where K is singular.</summary>
    public static VarianceScale Heritability { get; } = new(0.999, isShare: true);

    /// <summary>s is the variance of the polygenic log odds, beside working errors of variance 1.</summary>
    public static VarianceScale LogOdds { get; } = new(20, isShare: false);

    public double Largest { get; }

    public double Lessening(double variance) => _isShare ? variance : 0;

    /// <summary>What y'Py adds to the deviance, beside log det V + log det X'V^-1 X.</summary>
    public double Misfit(double quadratic, int dimensions) => _isShare ? Math.Log(quadratic) * dimensions : quadratic;

    public double Best(Func<double, double> deviance) => GoldenSection.Minimum(deviance, 0, Largest);
}
