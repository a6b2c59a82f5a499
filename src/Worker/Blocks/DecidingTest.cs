using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Studies;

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

    /// <summary>What the scan is for. It follows "which".</summary>
    public abstract string Purpose { get; }

    /// <summary>The p-value that follows a pair up, and whose inflation is reported.</summary>
    public abstract PColumn Deciding { get; }

    /// <summary>The p-value that tells of interaction.</summary>
    public virtual PColumn Interaction => PairColumns.Interaction;

    /// <summary>The p-value that orders the hits, and that results lead with.</summary>
    public virtual PColumn Leading => Interaction;

    /// <summary>Whether its first pass can lose a pair that the test would keep.</summary>
    public virtual bool ScreenMayLose => false;

    /// <summary>The p-value that orders hits whose interactions are equal.</summary>
    public virtual PColumn TieBreaker => PairColumns.Overall;

    /// <summary>The p-value that a summary shows beside the interaction's.</summary>
    public virtual PColumn Summarised => TieBreaker;

    /// <summary>Whether it also tests the best pair of tag SNPs, which its rows then name.</summary>
    public virtual bool TestsTags => false;

    /// <summary>Whether permutations move its thresholds, or only add one of their own.</summary>
    public virtual bool ScalesThresholds => false;

    /// <summary>Whether a list of pairs needs the other genes too, since any may belong to a background.</summary>
    public virtual bool NeedsAllGenes => false;

    /// <summary>Whether loci form around the supported hits first, or around the best hits of any verdict.</summary>
    public virtual bool PutsSupportedLociFirst => false;

    /// <summary>The p-value that a pair must bring below the cut to be written.</summary>
    public virtual PColumn Keeping => Deciding;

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
    /// <param name="quantities">Whether any trait was tested as numbers.</param>
    /// <param name="cases">Whether any was tested as cases and controls.</param>
    public abstract string MethodsSentence(bool quantities, bool cases);

    /// <summary>For the methods paragraph, after "Significant pairs".</summary>
    public virtual string FollowUpPhrase =>
        "were tested for interaction by an exact score test with both genes' SNPs as fixed effects";

    /// <summary>For the methods paragraph, after <see cref="FollowUpPhrase"/>, where there is no kinship.</summary>
    public virtual string UnrelatedFitPhrase => ", and their variance components were estimated by REML";

    /// <summary>For the methods paragraph: what became of the fitted covariance.</summary>
    public virtual string KinshipPhrase => " and then held fixed";

    /// <summary>For the methods paragraph: how a hit comes to the tests of its verdict.</summary>
    /// <param name="level">What a significant interaction is called.</param>
    /// <param name="pairs">Those that were tested.</param>
    public virtual string LevelSentences(string level, string pairs) =>
        $"An interaction was called {level} if it passed the correction over {pairs}, "
        + "and suggestive if it passed a Bonferroni correction over the followed-up pairs alone. "
        + "The former were tested again on the genes' leading principal components, "
        + "after the genes with large main effects. ";

    /// <summary>For the methods paragraph: where the inflation came from.</summary>
    public virtual string InflationSentence =>
        "Genomic inflation was estimated from the median p-value of a seeded random sample of pairs.";

    public virtual double DefaultKeepP(long pairs, double alpha) => pairs <= 100_000 ? 1 : UsualKeepP;

    /// <summary>The p_screen that a pair must reach to count in a permutation; 1 if the test has none.</summary>
    public virtual double PermutationScreenP(TraitPlan plan, double alpha) => 1;

    /// <summary>What a kept pair has to compare with the permutations; NaN if they would have passed it by.</summary>
    public double PermutedLogP(in PairRow row, TraitPlan plan, double alpha) =>
        row.LogPScreen > Math.Log(PermutationScreenP(plan, alpha))
            ? double.NaN
            : Permuted.Read(row) - plan.LogFavour(row.Genes);

    /// <summary>For two typical genes that are no leads; null if the test does not tell.</summary>
    public virtual DetectableEffect? Detectable(Trait trait, TraitPlan plan) => null;

    /// <summary>Why these options cannot go with this test; null if they can.</summary>
    public abstract string? Refusal(ScanSettings settings);

    public abstract IBlockScanner NewScanner(ScanInputs inputs);
}
