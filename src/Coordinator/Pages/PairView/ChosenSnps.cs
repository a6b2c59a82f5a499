using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Pages.PairView;

/// <summary>What `spa3g pair` was asked beyond the two genes.</summary>
/// <param name="Snps">The IDs of --snps; none for the best pair.</param>
/// <param name="By">The column of --by; null for none.</param>
/// <param name="Levels">Each sample's value in that column, by its name.</param>
internal sealed record PairQuestions(string[] Snps, string? By, Dictionary<string, string> Levels)
{
    /// <summary>Whether the verdict is the omnibus test's. Every other scan has the robust test's.</summary>
    public bool FollowsOmnibus { get; init; } = true;

    /// <summary>Whether the SNP pair that is shown is the omnibus test's, rather than the best of all.</summary>
    public bool ShowsTags { get; init; }
}

/// <param name="Cases">NaN for a quantitative trait.</param>
internal sealed record Stratum(string Name, int Samples, double Cases, Coefficient Effect);

/// <summary>One SNP of each gene in depth: the pair of --snps, or else the best.</summary>
internal sealed class ChosenSnps
{
    public ChosenSnps(
        WorkingModel model,
        GeneSnps gene1,
        GeneSnps gene2,
        (int First, int Second) best,
        PairQuestions questions
    )
    {
        (int first, int second) = questions.Snps.Length > 0 ? Named(gene1, gene2, questions.Snps) : best;
        AreNamed = questions.Snps.Length > 0;
        By = questions.By;
        Sites = [gene1.Snps[first], gene2.Snps[second]];
        Effect = SnpEffect.Of(model, gene1.Set.Slice(first, 1), gene2.Set.Slice(second, 1));
        Means = Effect.Means(model);
        Parts = InteractionParts.Of(model, Effect);

        Matrix terms = Effect.Terms(model.Cohort, new Scratch());
        IReadOnlyList<string> names = model.Cohort.Study.SampleIds;
        Strata =
        [
            .. from place in Enumerable.Range(0, model.Values.Length)
            let level = questions.Levels.GetValueOrDefault(names[model.Cohort.Set.Samples[place]])
            where level is not null
            group place by level into members
            select new Stratum(
                members.Key,
                members.Count(),
                model.HasCases ? members.Sum(place => model.Values[place]) : double.NaN,
                model.Regression.OfLast(terms, [.. members])
            ),
        ];
        Array.Sort(Strata, (one, other) => string.CompareOrdinal(one.Name, other.Name));
        AcrossStrata = Pooled.Of(Strata.Select(stratum => stratum.Effect));
    }

    public bool AreNamed { get; }

    public SnpSite[] Sites { get; }

    public SnpEffect Effect { get; }

    /// <summary>For cases and controls, the share of cases.</summary>
    public List<GenotypeMean> Means { get; }

    public InteractionPart[] Parts { get; }

    /// <summary>Null without --by.</summary>
    public string? By { get; }

    public Stratum[] Strata { get; }

    public Pooled AcrossStrata { get; }

    // Each SNP's place in its gene. They may be named in either order.
    private static (int First, int Second) Named(GeneSnps gene1, GeneSnps gene2, string[] ids)
    {
        foreach (string[] order in (string[][])[ids, [ids[1], ids[0]]])
        {
            if ((gene1.Find(order[0]), gene2.Find(order[1])) is (>= 0, >= 0) places)
            {
                return places;
            }
        }

        string? stranger = Array.Find(ids, id => gene1.Find(id) < 0 && gene2.Find(id) < 0);
        string fault = stranger is null
            ? $"{Phrase.List(ids)} lie in the same gene"
            : $"{Phrase.Quote(stranger)} is in neither gene, or does not vary";
        throw new InputException(
            $"--snps needs one SNP of {gene1.Gene.Name} and one of {gene2.Gene.Name}, but {fault}."
        );
    }
}
