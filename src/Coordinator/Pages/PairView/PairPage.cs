using System.Text.Json;
using Spa3G.Coordinator.Effects;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Paper;
using static Spa3G.Coordinator.Pages.PageData;

namespace Spa3G.Coordinator.Pages.PairView;

/// <summary>The data of pair.html; pair.js draws it.</summary>
internal static class PairPage
{
    private const int MostSnpPairs = 2000;

    public static void Write(
        Stream page,
        PairAnalysis pair,
        IReadOnlyList<string> warnings,
        IReadOnlyList<string> command
    )
    {
        var data = new
        {
            version = Manifest.CurrentProgramVersion,
            command,
            trait = pair.Trait.Name,
            samples = pair.Samples.Count,
            cases = Finite(pair.Robust.Model.Cases),
            heritability = pair.Robust.Kinship?.Heritability,
            heritabilityBasis = pair.Robust.Basis,
            varianceRatio = pair.Robust.VarianceRatio,
            curve = Of(pair.Robust.Curve),
            background = pair.Robust.BackgroundGenes,
            warnings,
            finding = pair.Finding,
            otherFinding = pair.OtherFinding,
            fewestShown = GenotypeMean.FewestShown,
            hasKernels = pair.HasKernels,
            genes = new[]
            {
                DataOf(pair.Gene1, pair.SnpPairs.Bins.First),
                DataOf(pair.Gene2, pair.SnpPairs.Bins.Second),
            },
            sharedSnps = pair.SharedSnps,
            maxR2 = Finite(pair.MaxR2),
            tests = pair.Tests.Select(test => new
            {
                hypothesis = test.Hypothesis,
                method = test.Method,
                score = Score(test.LogP),
            }),
            fits = pair.Fits.Select(model => DataOf(model.Name, model.Fit)),
            snpPairCount = pair.SnpPairs.Count,
            snpPairsWritten = pair.SnpPairs.Best.Length,
            snpPairs = pair
                .SnpPairs.Best.Take(MostSnpPairs)
                .Select(snps => new
                {
                    snps = pair.SitesOf(snps).Select(site => site.Variant.Name),
                    alleles = pair.SitesOf(snps).Select(site => site.Variant.CountedAllele),
                    r2 = Finite(snps.Test.R2),
                    score = Score(snps.LogP),
                    effect = Of(snps.Test.Effect),
                }),
            heat = pair.SnpPairs.CellLogP.Select(logP =>
                Score(logP) is double score ? Math.Round(score, 3) : (double?)null
            ),
            chosen = DataOf(pair.Chosen),
        };
        HtmlPage.Write(
            page,
            $"Spa3G: {pair.Gene1.Gene.Name} × {pair.Gene2.Gene.Name}",
            ["table.js", "means.js", "curve.js", "forest.js", "heat-map.js", "pair.js"],
            json => JsonSerializer.Serialize(json, data)
        );
    }

    private static object DataOf(GeneSnps gene, int bins) =>
        new
        {
            name = gene.Gene.Name,
            snps = gene.Snps.Length,

            // The first SNP of each of the map's cells.
            bins = Enumerable
                .Range(0, bins)
                .Select(bin => gene.Snps[((long)bin * gene.Snps.Length + bins - 1) / bins].Variant)
                .Select(variant => new { id = variant.Name, position = variant.Position }),
        };

    private static object DataOf(string name, VarianceFit fit) =>
        new
        {
            name,
            variances = new[] { fit.Sigma2, fit.Tau1, fit.Tau2, fit.Tau3 }.Select(Finite),
            logLikelihood = Finite(fit.LogLikelihood),
            converged = fit.Converged,
        };

    private static object DataOf(ChosenSnps chosen) =>
        new
        {
            areNamed = chosen.AreNamed,
            snps = chosen.Sites.Select(site => site.Variant.Name),
            alleles = chosen.Sites.Select(site => site.Variant.CountedAllele),
            effect = Of(chosen.Effect.Product),
            means = chosen
                .Means.Where(cell => cell.Samples >= GenotypeMean.FewestShown)
                .Select(cell => new
                {
                    first = cell.First,
                    second = cell.Second,
                    samples = cell.Samples,
                    mean = cell.Mean,
                    error = Finite(cell.StandardError),
                }),
            parts = chosen.Parts.Select(part => new { name = part.Name, effect = Of(part.Effect) }),
            by = chosen.By,
            strata = chosen.Strata.Select(stratum => new
            {
                name = stratum.Name,
                samples = stratum.Samples,
                effect = Of(stratum.Effect),
            }),
            acrossStrata = Of(chosen.AcrossStrata),
        };
}
