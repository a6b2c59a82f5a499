using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Worker.Omnibus;

/// <summary>What the first pass needs of a gene, whatever the trait.</summary>
internal sealed class ScreenedGene
{
    public ScreenedGene(int index, AxesRecipe recipe)
    {
        Index = index;
        Weights = recipe.Weights;
        Tags = recipe.Tags!;
        MeanWeight = CriticalValues.GeometricMean(Weights);
        LogTags = PassLimits.LogSteps(Tags.Count);
        Loadings = new float[Tags.Count * Weights.Length];
        double[] factors = [.. Enumerable.Range(0, Weights.Length).Select(recipe.CorrelationPerLoading)];
        double[] ofTag = new double[Weights.Length];
        for (int tag = 0; tag < Tags.Count; tag++)
        {
            for (int axis = 0; axis < ofTag.Length; axis++)
            {
                ofTag[axis] = factors[axis] * recipe.Loadings[axis, Tags.Codes[tag]];
            }

            double length = Math.Sqrt(Vectors.SumOfSquares(ofTag));
            for (int axis = 0; axis < ofTag.Length && length > 0; axis++)
            {
                Loadings[tag * ofTag.Length + axis] = (float)(ofTag[axis] / length);
            }
        }
    }

    public int Index { get; }

    public double[] Weights { get; }

    public int AxisCount => Weights.Length;

    /// <summary>The geometric mean.</summary>
    public double MeanWeight { get; }

    public TagSet Tags { get; }

    /// <inheritdoc cref="PassLimits.LogSteps"/>
    public int LogTags { get; }

    /// <summary>One tag after another: its unit direction among the axes, each at the variance 1.</summary>
    public float[] Loadings { get; }
}
