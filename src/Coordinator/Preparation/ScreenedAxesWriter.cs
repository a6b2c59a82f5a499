using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Preparation;

/// <summary>
/// Writes one sample set's rounded axes for the omnibus scan, at the samples that its first pass will read.
/// </summary>
internal sealed class ScreenedAxesWriter(CohortAxes axes, AxesContent content, KeptWork? prepared)
{
    private readonly bool[] _read = new bool[axes.Cohort.SampleCount];

    /// <summary>Many threads may call it at once.</summary>
    public void Note(Trait trait, RobustResponse response) =>
        Array.ForEach(ScreenSamples.Of(axes.Cohort.Study, trait, response).Chosen, sample => _read[sample] = true);

    /// <summary>Once every trait of the set has been noted, and every gene found.</summary>
    public void Write(RecordWriter records, Action geneDone)
    {
        Study study = axes.Cohort.Study;
        int set = axes.Cohort.SetIndex;
        int[] samples = [.. Enumerable.Range(0, _read.Length).Where(sample => content.Permuted || _read[sample])];
        if (records.IsReplaying)
        {
            AxesRecords.SkipSamples(records.Replay(AxesFile.PlaceOfScreenedSamples(study, set)));
        }
        else
        {
            records.Append(AxesFile.PlaceOfScreenedSamples(study, set), AxesRecords.Encode(samples));
        }

        int kept = 0;
        for (; kept < study.Genes.Count && records.IsReplaying; kept++)
        {
            geneDone();
            if (RecipeOf(kept) is not null)
            {
                AxesRecords.SkipRounded(records.Replay(PlaceOf(kept)));
            }
        }

        var chosen = new ChosenSamples(axes.Cohort, samples);
        long typicalBytes = 2L * AxesSearch.UsualAxes * samples.Length;
        records.Write(Enumerable.Range(kept, study.Genes.Count - kept), typicalBytes, Record, PlaceOf);

        int PlaceOf(int gene) => AxesFile.PlaceOfScreenedGene(study, set, gene);

        byte[]? Record(int gene)
        {
            geneDone();
            return RecipeOf(gene) is { } recipe ? Picked(gene, recipe) ?? Expanded(recipe) : null;
        }

        byte[]? Picked(int gene, AxesRecipe recipe) =>
            prepared?.Find(PreparedGene.NameOfRounded(axes.Cohort, gene), ofAll =>
                AxesRecords.Encode(recipe.Weights, AxesRecords.Rounded(ofAll).Pick(samples))
            );

        byte[] Expanded(AxesRecipe recipe)
        {
            using Scratch.Frame frame = Scratch.OfThread.Enter();
            GeneAxes expanded = recipe.ExpandAt(chosen, Scratch.OfThread);
            return AxesRecords.Encode(recipe.Weights, RoundedAxes.OnFixedScale(expanded, axes.Cohort.SampleCount));
        }
    }

    private AxesRecipe? RecipeOf(int gene) =>
        content.Rounded[gene] && axes.Find(gene) is { Tags: not null } recipe ? recipe : null;
}
