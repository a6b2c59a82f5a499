using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Input.Logging;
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
            foreach (int place in ofTrait)
            {
                attempts[place] = Test(attempts[place], trait, model);
            }
        }

        WarnOfMismatches(attempts);
        return attempts;
    }

    private Attempt Test(Attempt attempt, TraitModel trait, WorkingModel model)
    {
        Discovery discovery = attempt.Discovery;
        List<string> notes = attempt.Notes;
        MatchedSnp?[] snps = [Match(discovery.Snps[0]), Match(discovery.Snps[1])];
        Coefficient effect = Coefficient.None;
        if (snps is [{ } first, { } second])
        {
            effect = SnpEffect.Of(model, first.Variant, second.Variant).Product;
            effect = effect with { Value = first.Sign * second.Sign * effect.Value };
            notes.AddRange(effect.Exists ? [] : ["too few samples carry both SNPs' alleles for an estimate"]);
        }
        else if (Array.Exists(discovery.Snps, sites => sites.Length == 0))
        {
            notes.Add("the discovery names no SNP pair");
        }

        attempt = attempt with
        {
            Samples = model.Values.Length,
            Cases = model.Cases,
            IsLogOdds = model.HasCases,
            Snps = snps,
            Effect = effect,
            LogPGenes = TestGenes(trait, discovery.Genes, notes),
        };
        notes.AddRange(
            attempt.IsFragile ? ["it is significant only if all samples have one variance"] : Array.Empty<string>()
        );
        return attempt;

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

    private double TestGenes(TraitModel trait, string[] names, List<string> notes)
    {
        int[] genes = Array.ConvertAll(names, name => _genes.GetValueOrDefault(name, -1));
        string[] absent = [.. names.Where((_, side) => genes[side] < 0 || !trait.Cohort.Varies(genes[side]))];
        if (absent.Length > 0 || genes[0] == genes[1])
        {
            notes.AddRange(absent.Select(name => $"gene {name} is not in --genes, or has no SNP that varies"));
            return double.NaN;
        }

        return NumericFailure.Or(double.NaN, () =>
        {
            var row = new PairRow { Gene1 = genes.Min(), Gene2 = genes.Max() };
            _tester.Test(trait, ref row);
            return row.LogPRobust;
        });
    }

    private void WarnOfMismatches(Attempt[] attempts)
    {
        if (matcher.Moved.Count > 0)
        {
            Warnings.Add(
                $"The two cohorts seem to be on different genome builds: {Phrase.List(matcher.Moved, 3)}. "
                    + "Such SNPs were matched by their IDs. Check that --genes is on this cohort's build."
            );
        }

        Attempt[] sought = Array.FindAll(attempts, attempt =>
            attempt.IsLogOdds is not null && attempt.Discovery.Snps[0].Length > 0
        );
        if (sought.Length > 0 && sought.All(attempt => attempt.Snps is [null, null]))
        {
            Warnings.Add(
                "None of the signals' SNPs or proxies could be used. Check that both cohorts are on one genome build."
            );
        }

        foreach (
            Attempt attempt in attempts
                .Where(attempt => attempt.IsLogOdds is { } here && attempt.Discovery.IsLogOdds == !here)
                .DistinctBy(attempt => attempt.Discovery.Trait)
        )
        {
            Warnings.Add(
                $"{attempt.Discovery.Trait} has two values in one cohort and more in the other, so only the "
                    + "effects' signs can be compared."
            );
        }

        if (
            Array.Exists(attempts, attempt =>
                Math.Abs(attempt.Effect.Value / attempt.Discovery.Effect.Value - 1) < 1e-6
            )
        )
        {
            Warnings.Add(
                "An effect equals the discovery's, so these seem to be the discovery's own samples. That is no "
                    + "replication."
            );
        }
    }
}
