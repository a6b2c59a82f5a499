using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Worker.ComponentScan;

/// <summary>
/// The axes of one side of a thread's current pair. In a large study most genes are needed once a block, and making
/// their axes in the same memory each time costs far less than sending them through the shared cache.
/// </summary>
internal sealed class PassingAxes
{
    private readonly Scratch _memory = new();
    private readonly HashSet<(int Set, int Gene)> _met = [];
    private (int Set, int Gene) _held;
    private GeneAxes? _axes;

    public void BeginBlock()
    {
        _axes = null;
        _met.Clear();
    }

    /// <summary>They last until another gene's are asked for.</summary>
    public GeneAxes Of(CohortAxes source, int gene)
    {
        (int Set, int Gene) wanted = (source.Cohort.SetIndex, gene);
        if (_axes is null || wanted != _held)
        {
            _axes = null;
            _held = wanted;
            _axes = _met.Add(wanted) && !source.IsExpanded(gene) ? Expand(source, gene) : source[gene];
        }

        return _axes;
    }

    private GeneAxes Expand(CohortAxes source, int gene)
    {
        AxesRecipe recipe = source.Recipe(gene);
        _memory.Reset();
        Matrix rows = _memory.Take(recipe.Weights.Length, source.Cohort.SampleCount);
        return recipe.Expand(source.Cohort, rows, Scratch.OfThread);
    }
}
