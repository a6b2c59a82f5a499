using Spa3G.Coordinator.Effects;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Results;

/// <summary>Gives one trait's locus pairs the best SNP pair of their leads.</summary>
internal sealed class LeadEffects(FinishedRun run, int traitIndex)
{
    // A report has plots for this many of a trait's locus pairs.
    private const int MostPlotted = 200;

    private WorkingModel? _model;

    private WorkingModel Model => _model ??= WorkingModel.Of(run.Models, traitIndex);

    public void Add(IEnumerable<LocusPair> pairs, int threads)
    {
        // A kernel scan can have millions of hits that show no interaction, so only those with the robust test count.
        LocusPair[] tested = [.. pairs.Where(pair => pair.Lead.Axes1 >= 0)];
        if (tested.Length > 0)
        {
            WorkingModel model = Model;
            Crew.For(threads, tested.Length, index => AddEffects(model, tested[index]));
        }
    }

    /// <param name="drawn">Those that the report lists, in its order.</param>
    public void AddMeans(IEnumerable<LocusPair> drawn)
    {
        foreach (LocusPair pair in drawn.Take(MostPlotted))
        {
            pair.Means = pair.ShownEffect?.Means(Model);
        }
    }

    private void AddEffects(WorkingModel model, LocusPair pair)
    {
        pair.LeadEffect = EffectOf(model, pair.Lead);
        pair.ShownEffect = pair.Shown == pair.Lead ? pair.LeadEffect : EffectOf(model, pair.Shown);
    }

    private SnpEffect? EffectOf(WorkingModel model, PairRow hit) =>
        SnpEffect.OfTags(model, hit)
        ?? SnpEffect.OfBestPair(model, run.Study.Genes[hit.Gene1], run.Study.Genes[hit.Gene2]);
}
