using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Omnibus;

/// <summary>Of the genes with a significant main effect, the best one of each signal.</summary>
public static class LeadGenes
{
    public const int Most = 500;

    /// <summary>Genes of one chromosome are one signal if their fitted effects have this r².</summary>
    public const double SameSignal = 0.2;

    private const double Tie = 1e-6;

    /// <summary>Ascending.</summary>
    /// <param name="shares">For each gene, see <see cref="OwnEffect.Shares"/>.</param>
    public static int[] Choose(CohortAxes axes, Trait trait, double[] shares)
    {
        var residual = new TraitResidual(axes.Cohort.Cohort, trait.Values);
        return
        [
            .. Significant(axes, shares)
                .GroupBy(candidate => axes.Cohort.Study.Genes[candidate.Gene].Chromosome)
                .SelectMany(ofChromosome => OneForEachSignal(axes, residual, [.. ofChromosome]))
                .OrderBy(lead => (lead.LogP, lead.Gene))
                .Take(Most)
                .Select(lead => lead.Gene)
                .Order(),
        ];
    }

    private static IEnumerable<Candidate> Significant(CohortAxes axes, double[] shares)
    {
        int dimensions = axes.Cohort.Cohort.ResidualDimensions;
        double logLevel = Math.Log(BackgroundSelection.Level / axes.Cohort.Set.GeneCount);

        // Far less than even one axis would need, which spares most genes their tail.
        double leastShare = 1 - Math.Exp(logLevel / 2 / dimensions);
        return shares
            .Index()
            .Where(gene => gene.Item > leastShare)
            .Select(gene => new Candidate(
                gene.Index,
                OwnEffect.LogP(Math.Min(gene.Item, 1 - 1e-15), axes.Recipe(gene.Index).Weights.Length, dimensions)
            ))
            .Where(candidate => candidate.LogP <= logLevel);
    }

    private static List<Candidate> OneForEachSignal(CohortAxes axes, TraitResidual residual, List<Candidate> candidates)
    {
        List<Candidate> leads = [];
        List<float[]> signals = [];
        while (candidates.Count > 0 && leads.Count < Most)
        {
            double best = candidates.Min(candidate => candidate.LogP);
            int place = candidates.FindIndex(candidate => candidate.LogP <= best * (1 - Tie));
            float[] fitted = UnitFit(axes, candidates[place].Gene, residual);
            if (signals.TrueForAll(signal => Math.Pow(SingleColumns.Dot(signal, fitted), 2) < SameSignal))
            {
                leads.Add(candidates[place]);
                signals.Add(fitted);
            }

            candidates.RemoveAt(place);
        }

        return leads;
    }

    // The gene's fitted effect at unit length, in single precision because a chromosome can have many.
    private static float[] UnitFit(CohortAxes source, int gene, TraitResidual residual)
    {
        Scratch work = Scratch.OfThread;
        using Scratch.Frame frame = work.Enter();
        int samples = source.Cohort.SampleCount;
        Span<double> fitted = work.Zeros(samples);
        OwnEffect.AddFit(source.Cohort, source.Recipe(gene), residual, fitted);
        Vectors.Scale(1 / Math.Sqrt(Vectors.SumOfSquares(fitted)), fitted, fitted);
        float[] unit = new float[QuantizedColumns.Padded(samples)];
        SingleColumns.Convert(fitted, unit);
        return unit;
    }

    private sealed record Candidate(int Gene, double LogP);
}
