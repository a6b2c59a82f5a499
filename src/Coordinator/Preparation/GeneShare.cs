using Spa3G.Coordinator.Messages;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Preparation;

/// <summary>
/// One task of a shared plan: it prepares the genes of its own small study, and keeps each for the last step.
/// </summary>
/// <param name="rounds">Whether a first pass may need the axes. Its samples are not known yet, so all are kept.</param>
internal sealed class GeneShare(Study study, bool withTags, bool rounds, KeptWork kept)
{
    private long _done;

    public (double Share, string Line) Progress()
    {
        long genes = (long)study.Genes.Count * study.SampleSets.Count;
        long done = Interlocked.Read(ref _done);
        return (
            (double)done / Math.Max(1, genes),
            $"the principal components of {done:N0} of {Units.Count(genes, "gene")}"
        );
    }

    public void Prepare(int threads)
    {
        CohortAxes? earlier = null;
        for (int set = 0; set < study.SampleSets.Count; set++)
        {
            var axes = new CohortAxes(new AxesCohort(study, set)) { WithTags = withTags };
            axes.KeepThoseOf(earlier);
            TraitResidual[] residuals = AxesWriter.ResidualsOf(axes.Cohort);
            Crew.For(threads, study.Genes.Count, gene => Prepare(axes, gene, residuals));
            earlier = axes;
        }
    }

    private void Prepare(CohortAxes axes, int gene, TraitResidual[] residuals)
    {
        AxesCohort cohort = axes.Cohort;
        if (
            !kept.Has(PreparedGene.NameOf(cohort, gene))
            && PreparedGene.Compute(axes, gene, residuals) is { Recipe: var recipe } prepared
        )
        {
            if (rounds)
            {
                using Scratch.Frame frame = Scratch.OfThread.Enter();
                GeneAxes expanded = recipe.ExpandIn(cohort, Scratch.OfThread);
                RoundedAxes rounded = withTags
                    ? RoundedAxes.OnFixedScale(expanded, cohort.SampleCount)
                    : RoundedAxes.Of(expanded);
                kept.Keep(PreparedGene.NameOfRounded(cohort, gene), AxesRecords.Encode(recipe.Weights, rounded));
            }

            prepared.Keep(kept, axes, gene);
        }

        Interlocked.Increment(ref _done);
    }
}
