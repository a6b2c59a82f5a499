using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Pages.PairView;

/// <summary>The pair and the trait that `spa3g pair` looks at, in the whole study that judges them.</summary>
/// <param name="Study">With every gene, since any may belong to the background.</param>
/// <param name="Warnings">From reading the inputs.</param>
internal sealed record PairSubject(Study Study, int Trait, GenePair Genes, IReadOnlyList<string> Warnings)
{
    public required bool IsRelated { get; init; }

    /// <summary>Of the two genes and the one trait.</summary>
    public Study Own => field ??= Study.WithGenes([Genes.Gene1, Genes.Gene2], Trait);

    public static PairSubject In(FinishedRun run, IReadOnlyList<string> traits, string[] genes)
    {
        Study study = run.Study;
        string[] names = [.. study.Traits.Select(trait => trait.Name)];
        int trait = traits switch
        {
            [] when names.Length == 1 => 0,
            [string name] when names.Contains(name) => Array.IndexOf(names, name),
            _ => throw new InputException(
                $"spa3g pair looks at one trait of {run.Folder.Root}. "
                    + $"Choose with --trait from {Phrase.List(names, 30)}."
            ),
        };
        int[] places = [.. genes.Select(PlaceOf).Order()];
        return places[0] == places[1]
            ? throw new InputException($"A pair needs two genes, and {Phrase.Quote(genes[0])} is named twice.")
            : new PairSubject(study, trait, new GenePair(places[0], places[1]), run.Manifest.Warnings)
            {
                IsRelated = run.Settings.Kinship != KinshipSource.None,
            };

        int PlaceOf(string name)
        {
            int place = study.Genes.ToList().FindIndex(gene => gene.Name == name);
            return place >= 0 && study.SampleSets[study.Traits[trait].SampleSet].VaryingSnps[place] > 0
                ? place
                : throw new InputException(
                    $"{run.Folder.Root} has tested no gene {Phrase.Quote(name)} for {names[trait]}."
                );
        }
    }
}
