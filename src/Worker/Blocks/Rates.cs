using Spa3G.Shared.Runs;

namespace Spa3G.Worker.Blocks;

/// <summary>
/// Seconds on one core for each kind of operation in a kernel scan. They are frozen, so that the blocks depend neither
/// on the machine nor on the release that cut them.
/// </summary>
public sealed record Rates
{
    /// <summary>
    /// Round figures for the choices that show in results, such as the size of the inflation sample. They never change,
    /// so that lambda does not. A rate that no such choice uses is zero.
    /// </summary>
    public static Rates Nominal { get; } = new();

    /// <summary>For plan's times and blocks, fitted to timed scans on the reference machine.</summary>
    public static Rates Measured { get; } =
        new()
        {
            Run = 0.18,
            Shard = 9.8e-4,
            Row = 1.2e-6,
            Trait = 2.6e-4,
            ProductFlop = 1.1e-11,
            VectorFlop = 1.5e-10,
            ScatteredAdd = 7.4e-10,
            EigenFlop = 4.9e-11,
            EigenEntry = 9.1e-9,
            GeneSample = 6.2e-8,
            GeneCall = 6.6e-9,
            GeneClass = 8.3e-8,
            Pair = 2.8e-6,
            PairSample = 3.8e-9,
            PairFixedEffect = 2.8e-9,
            Tail = 8.3e-7,
            TailEigenvalue = 3.5e-8,
            Reml = 5.9e-5,
            RemlSample = 3.4e-8,
            RemlCell = 1.5e-6,
            RemlSteps = 28,
            KinshipEntry = 2.7e-10,
            SurvivorsPerKept = 1.6,
            OverallPair = 1.0e-8,
            OverallProduct = 7.9e-12,
            OverallPacking = 2.9e-10,
            InteractionPair = 6.6e-8,
            InteractionProduct = 6.8e-11,
            InteractionPacking = 1.8e-8,
            SubspaceBound = 0.36,
        };

    /// <summary>Opening the study, compiling, and writing the results, whatever their size.</summary>
    public double Run { get; init; }

    /// <summary>Writing one, and reading it again.</summary>
    public double Shard { get; init; }

    public double Row { get; init; }

    /// <summary>Its part of the summary and the report.</summary>
    public double Trait { get; init; }

    public double ProductFlop { get; init; } = 1 / 60e9;

    public double VectorFlop { get; init; } = 1 / 15e9;

    /// <summary>Adding a number to the place that an index names.</summary>
    public double ScatteredAdd { get; init; } = 1e-9;

    /// <summary>Of making a matrix tridiagonal.</summary>
    public double EigenFlop { get; init; } = 1 / 15e9;

    /// <summary>The rest of an eigenproblem, for each entry of its matrix.</summary>
    public double EigenEntry { get; init; } = 1.5e-8;

    /// <summary>Making a gene's kernel, for each sample.</summary>
    public double GeneSample { get; init; } = 2e-8;

    /// <summary>For each sample and feature.</summary>
    public double GeneCall { get; init; }

    /// <summary>For each class of genotypes and feature.</summary>
    public double GeneClass { get; init; } = 1e-8;

    /// <summary>Loading a pair of kernels.</summary>
    public double Pair { get; init; } = 1e-6;

    public double PairSample { get; init; } = 4e-9;

    /// <summary>For each sample and fixed effect.</summary>
    public double PairFixedEffect { get; init; } = 2e-9;

    /// <summary>One p-value from a known spectrum.</summary>
    public double Tail { get; init; } = 5e-7;

    public double TailEigenvalue { get; init; } = 3e-8;

    /// <summary>Both fits of a hit.</summary>
    public double Reml { get; init; } = 1e-4;

    public double RemlSample { get; init; } = 7e-8;

    public double RemlCell { get; init; } = 1e-6;

    /// <summary>Not seconds: the fits' steps, from all their starts.</summary>
    public double RemlSteps { get; init; } = 25;

    /// <summary>Summing one entry of a trait's inverse covariance into a pair's cells.</summary>
    public double KinshipEntry { get; init; } = 4e-10;

    /// <summary>Not seconds: the pairs that pass a kernel screen, for each that chance alone would keep.</summary>
    public double SurvivorsPerKept { get; init; }

    /// <summary>The overall screen's work for a pair.</summary>
    public double OverallPair { get; init; } = 5e-9;

    /// <summary>For each sample and product of two features.</summary>
    public double OverallProduct { get; init; } = 1 / 170e9;

    /// <summary>Rounding one sample of one feature into a side of the integer product.</summary>
    public double OverallPacking { get; init; }

    /// <summary>The interaction screen's work for a pair.</summary>
    public double InteractionPair { get; init; } = 1e-7;

    public double InteractionProduct { get; init; } = 20 / 170e9;

    public double InteractionPacking { get; init; }

    /// <summary>Not seconds: the time of its bounds from the leading features, over the pair's Gram matrix's.</summary>
    public double SubspaceBound { get; init; }

    /// <summary>How a time that is linear in the rates divides.</summary>
    public WorkMix MixOf(Func<Rates, double> seconds)
    {
        Rates withoutScreen = this with { OverallProduct = 0, InteractionProduct = 0 };
        Rates withoutFiles = this with { Run = 0, Shard = 0, Row = 0, Trait = 0 };
        Rates withoutVectors = this with
        {
            ProductFlop = 0,
            VectorFlop = 0,
            EigenFlop = 0,
            KinshipEntry = 0,
            OverallPacking = 0,
        };
        double whole = seconds(this);
        return new WorkMix(Share(withoutScreen), Share(withoutVectors), Share(withoutFiles));

        double Share(Rates without) => whole > 0 ? 1 - seconds(without) / whole : 0;
    }

    public double Eigenvalues(double order) => 1.33 * Math.Pow(order, 3) * EigenFlop + order * order * EigenEntry;
}
