using MathNet.Numerics.Statistics;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Preparation;

/// <summary>
/// Finds the genes' SNPs that were also given as covariates. Those are taken out of the axes, and cannot interact.
/// </summary>
internal sealed class CovariateSnps
{
    private const double LeastShare = 0.9;

    // A look at the first samples rules out nearly every SNP.
    private const int GlancedSamples = 512;
    private const double LeastGlancedShare = 0.5;

    private readonly AxesCohort _cohort;
    private readonly Matrix _glanced;

    private CovariateSnps(AxesCohort cohort)
    {
        _cohort = cohort;
        Matrix basis = cohort.Covariates.SliceColumns(0, Math.Min(GlancedSamples, cohort.SampleCount)).Clone();
        int rank = 0;
        for (int row = 0; row < basis.Rows; row++)
        {
            rank = GramSchmidt.Append(basis, rank, basis.Row(row), leastLength: 1e-9);
        }

        _glanced = basis.SliceRows(0, rank);
    }

    /// <summary>None or one. The largest sample set stands for all.</summary>
    /// <param name="absorbedShares">See <see cref="AxesWriter.AbsorbedShares"/>. They spare most genes a look.</param>
    public static string[] Warnings(Study study, int threads, double?[]? absorbedShares = null)
    {
        (int index, SampleSet set) = study.SampleSets.Index().MaxBy(entry => entry.Item.Samples.Length);
        if (set.Covariates.Count == set.Conditions)
        {
            return [];
        }

        var search = new CovariateSnps(new AxesCohort(study, index));
        string?[] ofGene = new string?[study.Genes.Count];
        Crew.For(threads, ofGene.Length, gene =>
            ofGene[gene] =
                absorbedShares?[AxesFile.PlaceOfGene(study, index, gene)] < LeastGlancedShare
                    ? null
                    : search.Describe(study.Genes[gene])
        );
        string[] found = [.. ofGene.OfType<string>()];
        return found.Length == 0
            ? []
            :
            [
                $"A covariate is, or nearly is, a gene's SNP: {string.Join("; ", found.Take(5))}"
                    + $"{(found.Length > 5 ? $"; and so in {Phrase.Count(found.Length - 5, "more gene")}" : "")}. "
                    + "Covariates are taken out of the genes, so the robust test and the verdicts cannot see such a "
                    + "SNP's interactions. To adjust for it and keep them, drop the covariate and use --condition.",
            ];
    }

    // Null if the covariates explain none of its SNPs.
    private string? Describe(Gene gene)
    {
        int[] suspects = Array.FindAll(gene.Variants, variant => !(Share(variant, _glanced) < LeastGlancedShare));
        (int best, double share) = suspects
            .Select(variant => (Variant: variant, Share: Share(variant, _cohort.Covariates)))
            .DefaultIfEmpty()
            .MaxBy(entry => entry.Share);
        return share >= LeastShare && IsBeyondChance(share)
            ? $"{ClosestCovariate(best)} is {_cohort.Study.Variants[best].Name} of {gene.Name}"
            : null;
    }

    // Many covariates explain much of any SNP in a few samples.
    private bool IsBeyondChance(double share) =>
        OwnEffect.LogP(Math.Min(share, 1 - 1e-12), _cohort.Covariates.Rows - 1, _cohort.SampleCount - 1)
        < Math.Log(0.01 / _cohort.Study.Variants.Count);

    // Over as many samples as the basis has. NaN if the SNP is constant among them.
    private double Share(int variant, Matrix basis)
    {
        using Scratch.Frame frame = Scratch.OfThread.Enter();
        Span<double> dosages = Scratch.OfThread.Take(basis.Columns);
        SnpSet.ReadCentred(_cohort, variant, dosages, Scratch.OfThread);
        double whole = Vectors.SumOfSquares(dosages);
        double left = GramSchmidt.Remove(basis, dosages);
        return whole > 1e-12 ? 1 - left * left / whole : double.NaN;
    }

    private string ClosestCovariate(int variant)
    {
        double[] dosages = new double[_cohort.SampleCount];
        SnpSet.ReadCentred(_cohort, variant, dosages, Scratch.OfThread);
        return _cohort
            .Set.Covariates.SkipLast(_cohort.Set.Conditions)
            .MaxBy(covariate => Math.Abs(Correlation.Pearson(covariate.Values, dosages)))!
            .Name;
    }
}
