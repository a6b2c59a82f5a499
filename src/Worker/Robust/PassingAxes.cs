using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;

namespace Spa3G.Worker.Robust;

/// <summary>
/// The axes of one side of a thread's current pair. In a large study most genes are needed once a block, and making
/// their axes in the same memory each time costs far less than sending them through the shared cache.
/// </summary>
internal sealed class PassingAxes(RobustModels models)
{
    private readonly Scratch _memory = new();
    private readonly HashSet<int> _met = [];
    private int _set;
    private int _gene;
    private GeneAxes? _axes;

    public void BeginBlock(int sampleSet)
    {
        _set = sampleSet;
        _axes = null;
        _met.Clear();
    }

    /// <summary>They last until another gene's are asked for.</summary>
    public GeneAxes Of(int gene)
    {
        if (_axes is null || gene != _gene)
        {
            _axes = null;
            _gene = gene;
            _axes = _met.Add(gene) && !models.Holds(_set, gene) ? Expand(gene) : models.Axes(_set, gene);
        }

        return _axes;
    }

    private GeneAxes Expand(int gene)
    {
        AxesRecipe recipe = models.File.Recipe(_set, gene);
        AxesCohort cohort = models.Cohort(_set);
        _memory.Reset();
        return recipe.Expand(cohort, _memory.Take(recipe.Weights.Length, cohort.SampleCount), Scratch.OfThread);
    }
}
