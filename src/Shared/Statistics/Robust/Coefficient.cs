using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>A term's coefficient: in the trait's unit, or for cases a log odds ratio. NaN if it has none.</summary>
/// <param name="Df">Of the t test; 0 for a coefficient whose test is the normal one.</param>
/// <param name="SandwichError">The standard error that allows any variances; NaN for cases.</param>
public readonly record struct Coefficient(double Value, double Error, int Df = 0, double SandwichError = double.NaN)
{
    public static Coefficient None => new(double.NaN, double.NaN);

    public bool Exists => !double.IsNaN(Value);

    /// <summary>
    /// The sandwich's error where it is larger than the model's by more than its own noise; else the model's.
    /// </summary>
    public double GuardedError => SandwichError > 1.25 * Error ? SandwichError : Error;

    /// <summary>Two-sided.</summary>
    public double LogP
    {
        get
        {
            double square = Value * Value / (Error * Error);
            return !Exists ? double.NaN
                : Df > 0 ? OwnEffect.LogP(square / (square + Df), axes: 1, Df + 1)
                : ChiSquare.LogTail(square, 1);
        }
    }

    /// <summary>One-sided, for an effect of this sign.</summary>
    public double LogPTowards(int sign) => sign * Value > 0 ? LogP - Math.Log(2) : Math.Log(1 - Math.Exp(LogP) / 2);

    /// <summary>For a terminal, as in "OR 1.4 (log 0.336, SE 0.05)".</summary>
    public string Describe(bool isLogOdds) =>
        !Exists ? "NA"
        : isLogOdds ? $"OR {Math.Exp(Value):g3} (log {Value:g3}, SE {Error:g3})"
        : $"{Value:g3} (SE {Error:g3})";
}
