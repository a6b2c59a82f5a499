using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Signals;

/// <summary>Gives one trait's locus pairs the best SNP pair of their leads.</summary>
internal sealed class LeadEffects(FinishedRun run, int traitIndex)
{
    // A report has plots for this many of a trait's locus pairs.
    private const int MostPlotted = 200;

    private readonly Dictionary<GenePair, SnpEffect?> _kept = [];
    private WorkingModel? _model;

    public WorkingModel Model => _model ??= WorkingModel.Of(run.Models, traitIndex);

    /// <summary>The effects of some hits, which are kept for their locus pairs.</summary>
    public SnpEffect?[] Keep(PairRow[] hits, int threads)
    {
        WorkingModel model = Model;
        var effects = new SnpEffect?[hits.Length];
        Crew.For(threads, hits.Length, place => effects[place] = EffectOf(model, hits[place]));
        foreach ((PairRow hit, SnpEffect? effect) in hits.Zip(effects))
        {
            _kept[hit.Genes] = effect;
        }

        return effects;
    }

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
        _kept.GetValueOrDefault(hit.Genes)
        ?? SnpEffect.OfTags(model, hit)
        ?? SnpEffect.OfBestPair(model, run.Study.Genes[hit.Gene1], run.Study.Genes[hit.Gene2]);
}
