using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Preparation;

/// <summary>Tells when a trait's fixed effects leave little or nothing to test, and which of them do so.</summary>
internal static class Separation
{
    /// <summary>Whether nothing is left, or half of the cases or of the controls are predicted perfectly.</summary>
    public static bool Afflicts(RobustTrait fit)
    {
        RobustResponse response = fit.Response;
        (int cases, int controls) = response.Separated;
        double allCases = Vectors.Sum(response.Outcome);
        double allControls = response.Outcome.Length - allCases;
        return response.IsSpent || (response.HasCases && (cases >= allCases / 2 || controls >= allControls / 2));
    }

    public static string Warning(Study study, Trait trait, RobustTrait fit)
    {
        string genes = Named("the background gene", [.. fit.BackgroundGenes.Select(gene => study.Genes[gene].Name)]);
        if (!fit.Response.HasCases)
        {
            return $"{trait.Name} is wholly explained by {genes}, so no pair can be tested.";
        }

        (int cases, int controls) = fit.Response.Separated;
        SampleSet set = study.SampleSets[trait.SampleSet];
        string? covariates = SeparatingCovariates(set, fit.Response.Outcome, cases + controls);
        string finding = $"The cases and controls of {trait.Name} are separated by {covariates ?? genes}";
        string remedy = covariates is null
            ? "Leave the gene out of the gene file, or scan only the carriers with --keep."
            : "Check that no covariate restates the diagnosis.";
        return fit.Response.IsSpent
            ? $"{finding}, so no pair can be tested. {remedy}"
            : $"{finding}: {Phrase.Count(cases, "case")} and {Phrase.Count(controls, "control")} are predicted "
                + "perfectly, so the tests rest on the other "
                + $"{Phrase.Count(set.Samples.Length - cases - controls, "sample")}. {remedy}";
    }

    // Null if they do less than half of it.
    private static string? SeparatingCovariates(SampleSet set, double[] outcome, int separated)
    {
        if (!Separate(set.Covariates))
        {
            return null;
        }

        string[] alone = [.. set.Covariates.Where(covariate => Separate([covariate])).Select(one => one.Name)];
        return alone.Length > 0
            ? Named("the covariate", alone)
            : $"{Named("the covariate", [.. set.Covariates.Select(covariate => covariate.Name)])} together";

        bool Separate(IReadOnlyList<Covariate> covariates)
        {
            Matrix basis = Cohort.Of(outcome.Length, covariates, BuiltinLinearAlgebra.Best).Basis;
            (int cases, int controls) = RobustResponse.OfCases(new Scratch().Transpose(basis), outcome).Separated;
            return cases + controls >= separated / 2.0;
        }
    }

    private static string Named(string noun, string[] names) =>
        $"{noun}{(names.Length == 1 ? "" : "s")} {Phrase.List(names)}";
}
