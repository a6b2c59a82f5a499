using Spa3G.Shared.Runs;

namespace Spa3G.Worker.Blocks;

/// <summary>One choice of --screen: the test that decides which pairs are kept, and all that follows from it.</summary>
public abstract class DecidingTest
{
    /// <summary>The default --keep-p of a large scan.</summary>
    public const double UsualKeepP = 1e-4;

    /// <summary>How a manifest names it.</summary>
    public abstract ScreenKind Kind { get; }

    /// <summary>The word of --screen.</summary>
    public abstract string Name { get; }

    /// <summary>How a sentence names it.</summary>
    public abstract string Title { get; }

    /// <summary>The p-value that keeps a pair and follows it up, and whose inflation is told.</summary>
    public abstract PColumn Deciding { get; }

    /// <summary>The p-value that tells of interaction, and orders the hits.</summary>
    public virtual PColumn Interaction => PairColumns.Interaction;

    /// <summary>The p-value that orders hits whose interactions are equal.</summary>
    public virtual PColumn TieBreaker => PairColumns.Overall;

    /// <summary>
    /// Whether it works on the genes' axes, and so needs all genes of the gene file and their axes file.
    /// </summary>
    public virtual bool UsesAxes => false;

    /// <summary>Whether it takes a trait with two values as cases and controls.</summary>
    public virtual bool FitsCases => false;

    /// <summary>The p-value of the report's first map.</summary>
    public virtual PColumn Mapped => PairColumns.Overall;

    /// <summary>The p-value whose smallest value the permutations record.</summary>
    public virtual PColumn Permuted => Deciding;

    /// <summary>The null hypothesis of the permutations.</summary>
    public virtual string PermutationNull => "no genetic effect";

    /// <summary>For the methods paragraph, after "by".</summary>
    public virtual string MethodName => "the kernel machine method of Li and Cui (2012)";

    /// <summary>For the methods paragraph: what every pair went through.</summary>
    public abstract string MethodsSentence { get; }

    /// <summary>For the methods paragraph, after "Significant pairs".</summary>
    public virtual string FollowUpPhrase =>
        "were tested for interaction by an exact score test with both genes' SNPs as fixed effects";

    /// <summary>For the methods paragraph: where the inflation came from.</summary>
    public virtual string InflationSentence =>
        "Genomic inflation was estimated from the median p-value of a seeded random sample of pairs.";

    public virtual double DefaultKeepP(long pairs, double alpha) => pairs <= 100_000 ? 1 : UsualKeepP;

    /// <summary>Why these options cannot go with this test; null if they can.</summary>
    public abstract string? Refusal(ScanSettings settings);

    public abstract IBlockScanner NewScanner(ScanInputs inputs);
}
