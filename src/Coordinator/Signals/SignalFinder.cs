using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Signals;

/// <summary>
/// Sorts one trait's locus pairs, which must come best first, into independent signals by conditional analysis: a pair
/// repeats a better signal if it loses its threshold once that signal's SNPs and their product are fixed effects.
/// </summary>
internal sealed class SignalFinder(FinishedRun run, TraitSummary trait)
{
    // Only a product that is correlated with a pair's own can explain it, and outliers give hundreds of signals.
    private const int MostSignalsTried = 3;

    private const double WholeSampleP = 0.01;

    private readonly Dictionary<(string, string), List<SignalLead>> _onChromosomes = [];
    private readonly Dictionary<GeneCouple, SignalLead> _leadOfLoci = [];
    private readonly Dictionary<GenePair, Signal> _signalOfLead = [];
    private readonly Lazy<TraitModel> _model = new(() => run.Models.Trait(trait.Index));
    private readonly Lazy<VerdictTester> _tester = new(run.NewTester);
    private (SignalLead Lead, TraitModel Model)? _given;

    public List<Signal> Signals { get; } = [];

    private AxesCohort Cohort => _model.Value.Cohort;

    /// <summary>
    /// Groups the best supported hit of a locus pair ahead of <see cref="Add"/>, so that its signal can be checked
    /// before any hit is written. Returns that signal's lead.
    /// </summary>
    public SignalLead Group(GeneCouple loci, PairRow hit, SnpEffect? effect) => _leadOfLoci[loci] = LeadOf(hit, effect);

    /// <summary>Returns the pair's signal; null if it misses its threshold. Its effect must be known.</summary>
    public Signal? Add(LocusPair pair)
    {
        if (!Verdicts.PastThreshold.Contains(pair.Shown.Verdict))
        {
            return null;
        }

        SignalLead lead = _leadOfLoci.GetValueOrDefault(pair.Loci) ?? LeadOf(pair.Shown, pair.ShownEffect);
        if (_signalOfLead.TryGetValue(lead.Hit.Genes, out Signal? better))
        {
            better.LocusPairs++;
            better.Hits += pair.Hits;
            return better;
        }

        double logPAdjusted = Math.Min(
            0,
            trait.Test.Interaction.Read(pair.Shown) + Math.Log(trait.Alpha / ThresholdOf(pair.Shown))
        );
        var found = new Signal(Signals.Count + 1, pair, logPAdjusted)
        {
            SurvivesTraits = logPAdjusted <= Math.Log(trait.Alpha / run.Study.Traits.Count),
        };
        if (pair.ShownEffect is { IsLogOdds: true } effect)
        {
            CheckControls(found, effect);
        }

        Signals.Add(found);
        _signalOfLead[lead.Hit.Genes] = found;
        return found;
    }

    private SignalLead LeadOf(PairRow hit, SnpEffect? effect)
    {
        List<SignalLead> neighbours = effect is null ? [] : NeighboursOf(effect);

        // The supported hits are grouped first, so they meet no others. A later hit meets only the better signals.
        List<SignalLead> better = neighbours.FindAll(lead =>
            hit.PassesTests || _signalOfLead.ContainsKey(lead.Hit.Genes)
        );
        if (MostAlike(better, effect).Find(lead => Explains(lead, hit)) is { } explaining)
        {
            return explaining;
        }

        neighbours.Add(new SignalLead(hit, effect));
        return neighbours[^1];
    }

    private double ThresholdOf(in PairRow hit) => trait.Plan.Threshold(hit.Genes, trait.Alpha);

    private List<SignalLead> NeighboursOf(SnpEffect snps)
    {
        string first = run.Study.Variants[snps.FirstVariant].Chromosome;
        string second = run.Study.Variants[snps.SecondVariant].Chromosome;
        (string, string) key = string.CompareOrdinal(first, second) <= 0 ? (first, second) : (second, first);
        _onChromosomes.TryAdd(key, []);
        return _onChromosomes[key];
    }

    private List<SignalLead> MostAlike(List<SignalLead> candidates, SnpEffect? effect)
    {
        if (candidates.Count < 2)
        {
            return candidates;
        }

        Scratch work = Scratch.OfThread;
        using Scratch.Frame frame = work.Enter();
        Matrix own = effect!.Terms(Cohort, work);
        return [.. candidates.OrderByDescending(Likeness).Take(MostSignalsTried)];

        double Likeness(SignalLead lead)
        {
            using Scratch.Frame inner = work.Enter();
            ReadOnlySpan<double> product = lead.Effect!.Terms(Cohort, work).Row(2);
            return Math.Pow(Vectors.Dot(product, own.Row(2)), 2) / Vectors.SumOfSquares(product);
        }
    }

    private bool Explains(SignalLead lead, PairRow hit)
    {
        double logThreshold = Math.Log(ThresholdOf(hit));
        bool byRobust = hit.LogPRobust <= logThreshold;
        double before = byRobust ? hit.LogPRobust : hit.LogPModel;

        // A kernel test's hit may have missed the threshold of these tests all along.
        double needed = before <= logThreshold ? logThreshold : before / 2;
        return !(NumericFailure.Or(before, byRobust ? RobustAfter : ModelAfter) <= needed);

        double ModelAfter() => _tester.Value.ModelLogP(Given(lead), hit.Genes);

        double RobustAfter()
        {
            PairRow row = hit;
            _tester.Value.Test(Given(lead), ref row);
            return row.LogPRobust;
        }
    }

    private TraitModel Given(SignalLead lead)
    {
        if (_given?.Lead != lead)
        {
            using Scratch.Frame frame = Scratch.OfThread.Enter();
            Matrix terms = lead.Effect!.Terms(Cohort, Scratch.OfThread);
            _given = (lead, run.Models.Given(_model.Value, terms, $"the signal of {lead.Hit.Genes}"));
        }

        return _given.Value.Model;
    }

    // A true interaction sorts independent genotypes into dependent cases and dependent controls. A batch leaves the
    // whole sample dependent.
    private void CheckControls(Signal signal, SnpEffect snps)
    {
        double[] outcome = _model.Value.Fit.Response.Outcome;
        signal.LogPControls = AmongControls(signal.Hit, snps, outcome);
        signal.MayBeABatch =
            signal.LogPControls <= Math.Log(GeneLinkage.DependentP)
            && AmongControls(signal.Hit, snps, new double[outcome.Length]) <= Math.Log(WholeSampleP);
    }

    // Twice the smaller of the p-values of the genes' axes and of the two SNPs.
    private double AmongControls(in PairRow hit, SnpEffect snps, double[] outcome)
    {
        using Scratch.Frame frame = Scratch.OfThread.Enter();
        TraitModel model = _model.Value;
        Matrix terms = snps.Terms(Cohort, Scratch.OfThread);
        double ofSnps = ControlDependence.LogP(terms.SliceRows(0, 1), terms.SliceRows(1, 1), outcome);
        double ofAxes = ControlDependence.LogP(model.Axes[hit.Gene1].Rows, model.Axes[hit.Gene2].Rows, outcome);
        return Math.Min(0, Math.Log(2) + Math.Min(ofSnps, ofAxes));
    }
}
