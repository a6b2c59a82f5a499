using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Preparation;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;
using Spa3G.Worker.Omnibus;

namespace Spa3G.Coordinator.Replication;

/// <summary>
/// Tests other cohorts' discoveries in a study, under the model that an omnibus scan of it would have.
/// </summary>
internal sealed class Replicator(Study study, TraitModels models, SnpMatcher matcher, ILinearAlgebra algebra)
{
    private readonly Dictionary<string, int> _genes = study
        .Genes.Index()
        .ToDictionary(gene => gene.Item.Name, gene => gene.Index);
    private readonly OmnibusVerdictTester _tester = new(models, algebra);

    /// <summary>Of this cohort's study.</summary>
    public required Definitions Definitions { get; init; }

    public int Threads { get; init; } = 1;

    public List<string> Warnings { get; } = [];

    /// <param name="traitOf">The study's index of a discovery's trait; -1 if it lacks it.</param>
    /// <returns>One for each discovery, in their order.</returns>
    public Attempt[] Run(List<Discovery> discoveries, Func<Discovery, int> traitOf, double alpha)
    {
        Attempt[] attempts = [.. discoveries.Select(discovery => new Attempt(discovery, alpha / discoveries.Count))];
        foreach (
            IGrouping<int, int> ofTrait in Enumerable
                .Range(0, discoveries.Count)
                .GroupBy(place => traitOf(discoveries[place]))
        )
        {
            if (ofTrait.Key < 0)
            {
                ofTrait
                    .ToList()
                    .ForEach(place => attempts[place].Notes.Add("this cohort lacks the trait, or it cannot be tested"));
                continue;
            }

            TraitModel trait = models.Trait(ofTrait.Key);
            var model = WorkingModel.Of(models, ofTrait.Key);
            Warnings.AddRange(KinshipModels.Warnings([(trait.Trait, trait.Fit)]));
            Warnings.AddRange(
                Separation.Afflicts(trait.Fit)
                    ? [Separation.Warning(study, trait.Trait, trait.Fit)]
                    : Array.Empty<string>()
            );
            var judge = new SnpPairJudge(models, trait, Threads);
            foreach (int place in ofTrait)
            {
                attempts[place] = Test(attempts[place], trait, model, judge);
            }
        }

        Warnings.AddRange(ReplicationWarnings.Of(attempts, matcher.Moved, study.Burdens.Count > 0));
        return attempts;
    }

    private Attempt Test(Attempt attempt, TraitModel trait, WorkingModel model, SnpPairJudge judge)
    {
        Discovery discovery = attempt.Discovery;
        List<string> notes = attempt.Notes;
        MatchedSnp?[] snps = [Match(discovery.Snps[0]), Match(discovery.Snps[1])];
        if (Array.Exists(discovery.Snps, sites => sites.Length == 0))
        {
            notes.Add("the discovery names no SNP pair");
        }

        if (discovery.HasBurden && study.Burdens.Count == 0)
        {
            notes.Add("the discovery is of a burden, and --burden makes none here");
        }

        GenePair? genes = GenesOf(trait, discovery.Genes, notes);
        attempt = attempt with
        {
            Samples = model.Values.Length,
            Cases = model.Cases,
            IsLogOdds = model.HasCases,
            Snps = snps,
            LogPGenes = genes is { } pair ? TestGenes(trait, pair) : double.NaN,
        };
        SnpEffect? effect = snps is [{ } first, { } second] ? SnpEffect.Of(model, first.Variant, second.Variant) : null;
        if (effect is not { Product.Exists: true })
        {
            notes.AddRange(effect is null ? [] : ["too few samples carry both SNPs' alleles for an estimate"]);
            return attempt;
        }

        attempt = Compare(
            attempt with
            {
                Context = EffectContext.Of(model, trait.Trait.Name, effect, Definitions),
            },
            model,
            effect
        );
        return attempt.Effect.Exists ? Judge(attempt, judge.Test(effect, genes, attempt.LogLevel)) : attempt;

        MatchedSnp? Match(SnpSite[] sites)
        {
            if (sites.Length == 0)
            {
                return null;
            }

            MatchedSnp? match = matcher.Match(model.Cohort, sites, discovery.IsSignal, out string lack);
            notes.AddRange(new[] { match is null ? lack : match.Note }.OfType<string>());
            return match;
        }
    }

    // Turns the effect to the discovery's alleles and cases, as far as they can be told.
    private static Attempt Compare(Attempt attempt, WorkingModel model, SnpEffect effect)
    {
        Comparison first = attempt.Discovery.Comparison;
        EffectContext own = attempt.Context;
        var second = new Comparison(
            effect.Product,
            attempt.Samples,
            [.. attempt.Snps.Select(snp => snp!.Site.Frequency)],
            own with
            {
                Sketch = CohortSketch.Of(model, effect, first.Context.Sketch),
            }
        );
        if (first.OtherMask(second) is { } masks)
        {
            attempt.Notes.Add(masks);
            return attempt;
        }

        int caseSign = first.CaseSign(second);
        if (caseSign <= 0)
        {
            string here =
                $"the discovery's cases are '{first.Context.Case}', "
                + $"and this cohort has '{own.Case}' and '{own.Control}'";
            attempt.Notes.Add(caseSign < 0 ? $"{here}, so '{own.Control}' is counted as the case" : here);
        }

        int sign = attempt.Snps[0]!.Sign * attempt.Snps[1]!.Sign * (caseSign < 0 ? -1 : 1);
        second = second with { Effect = effect.Product with { Value = sign * effect.Product.Value } };
        return attempt with
        {
            Effect = second.Effect,
            Cases = caseSign < 0 ? attempt.Samples - attempt.Cases : attempt.Cases,
            Context = caseSign < 0 ? own with { Case = own.Control, Control = own.Case } : own,
            IsOriented = caseSign != 0 && attempt.Snps.All(snp => snp!.IsOriented),
            Overlaps = first.Overlaps(second),
            UnitRatio = model.HasCases || attempt.Discovery.IsLogOdds == true ? 1 : first.UnitRatio(second),
        };
    }

    private static Attempt Judge(Attempt attempt, GuardedTest test)
    {
        if (test.Judgement == Judgement.Of(Reason.Variance))
        {
            attempt.Notes.Add("it is significant only if all samples have one variance");
        }

        foreach (
            (string whose, Judgement judgement) in new[]
            {
                ("the discovery's", attempt.Discovery.Judgement),
                ("this cohort's", test.Judgement),
            }
        )
        {
            if (judgement.Objection is not null)
            {
                attempt.Notes.Add($"{whose} verdict is {judgement}");
            }
        }

        return attempt with
        {
            Guarded = test,
        };
    }

    private GenePair? GenesOf(TraitModel trait, string[] names, List<string> notes)
    {
        int[] genes = Array.ConvertAll(names, name => _genes.GetValueOrDefault(name, -1));
        string[] absent = [.. names.Where((_, side) => genes[side] < 0 || !trait.Axes.HasAxes(genes[side]))];
        notes.AddRange(absent.Select(name => $"gene {name} is not in --genes, or has no SNP that varies"));
        return absent.Length > 0 || genes[0] == genes[1] ? null : new GenePair(genes.Min(), genes.Max());
    }

    private double TestGenes(TraitModel trait, GenePair genes) => NumericFailure.Or(double.NaN, () =>
        {
            var row = new PairRow { Gene1 = genes.Gene1, Gene2 = genes.Gene2 };
            _tester.Test(trait, ref row);
            return row.LogPRobust;
        });
}
