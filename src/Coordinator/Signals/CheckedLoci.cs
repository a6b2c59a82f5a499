using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Threading;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Signals;

/// <summary>
/// Groups one trait's supported hits into signals, and checks the best hit of each. What refutes it refutes them all,
/// so that a weaker neighbour cannot bring the signal back.
/// </summary>
internal sealed class CheckedLoci(FinishedRun run, TraitSummary trait, SignalFinder finder, LeadEffects effects)
{
    // A check holds several copies of the background and of up to this many further terms.
    private const int TermsOfCheck = 64;
    private const int BytesPerEntry = 32;

    /// <param name="best">The best supported hit of each locus pair that has one, best first.</param>
    /// <returns>The outcome for each of those locus pairs.</returns>
    public Dictionary<GeneCouple, CheckOutcome> Check(OrderedDictionary<GeneCouple, PairRow> best, int threads)
    {
        SnpEffect?[] ofHits = effects.Keep([.. best.Values], threads);
        SignalLead[] leadOfHit = [.. best.Select((hit, place) => finder.Group(hit.Key, hit.Value, ofHits[place]))];
        PairRow[] leads = [.. leadOfHit.Select(lead => lead.Hit).DistinctBy(hit => hit.Genes)];
        var ofLead = leads.Zip(Check(leads, threads)).ToDictionary(one => one.First.Genes, one => one.Second);
        return best.Keys.Zip(leadOfHit).ToDictionary(one => one.First, one => ofLead[one.Second.Hit.Genes]);
    }

    private CheckOutcome[] Check(PairRow[] leads, int threads)
    {
        TraitModel model = run.Models.Trait(trait.Index);
        SignalChecks checks = run.Models.ChecksOf(model, threads);
        long bytesEach = (long)BytesPerEntry * trait.Samples * (run.Models.Background(model).Rank + TermsOfCheck);
        var outcomes = new CheckOutcome[leads.Length];
        Crew.For((int)Math.Clamp(run.MemoryBytes / 4 / bytesEach, 1, threads), leads.Length, () =>
        {
            VerdictTester tester = run.NewTester();
            return place =>
            {
                double threshold = trait.Plan.Threshold(leads[place].Genes, trait.Alpha);
                outcomes[place] = tester.Check(
                    model,
                    checks,
                    leads[place],
                    threshold,
                    trait.Plan.Bonferroni(trait.Alpha)
                );
            };
        });
        trait.HasFinerAncestry =
            outcomes.Any(outcome => outcome.Refutation == Reason.None) && checks.MissesSomeAncestry();
        return outcomes;
    }
}
