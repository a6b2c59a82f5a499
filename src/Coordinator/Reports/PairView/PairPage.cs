using System.Text.Json;
using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Tables;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Reports.PairView;

/// <summary>The data of pair.html; pair.js draws it.</summary>
internal static class PairPage
{
    private const int MostSnpPairs = 2000;

    public static void Write(Stream page, PairAnalysis pair, IReadOnlyList<string> warnings) =>
        HtmlPage.Write(
            page,
            $"Spa3G: {pair.Gene1.Gene.Name} × {pair.Gene2.Gene.Name}",
            ["table.js", "means.js", "pair.js"],
            json =>
                JsonSerializer.Serialize(
                    json,
                    new
                    {
                        version = Manifest.CurrentProgramVersion,
                        trait = pair.Trait.Name,
                        samples = pair.Samples.Count,
                        heritability = pair.Robust.Kinship?.Heritability,
                        heritabilityBasis = pair.Robust.Basis,
                        warnings,
                        verdict = pair.Robust.Sentences(),
                        omnibus = pair.Robust.Omnibus.Sentences(),
                        fewestShown = GenotypeMean.FewestShown,
                        hasKernels = pair.HasKernels,
                        genes = new[] { pair.Gene1, pair.Gene2 }.Select(gene => new
                        {
                            name = gene.Gene.Name,
                            snps = gene.Snps.Count,
                        }),
                        sharedSnps = pair.SharedSnps,
                        maxR2 = Finite(pair.MaxR2),
                        tests = pair.Tests.Select(test => new
                        {
                            hypothesis = test.Hypothesis,
                            method = test.Method,
                            score = Score(test.LogP),
                        }),
                        fits = pair.Fits.Select(model => new
                        {
                            name = model.Name,
                            variances = new[]
                            {
                                model.Fit.Sigma2,
                                model.Fit.Tau1,
                                model.Fit.Tau2,
                                model.Fit.Tau3,
                            }.Select(Finite),
                            logLikelihood = Finite(model.Fit.LogLikelihood),
                            converged = model.Fit.Converged,
                        }),
                        snpPairCount = pair.SnpPairs.Length,
                        snpPairs = pair
                            .SnpPairs.Take(MostSnpPairs)
                            .Select(snps => new
                            {
                                first = snps.First.Variant.Id,
                                second = snps.Second.Variant.Id,
                                r2 = Finite(snps.R2),
                                score = Score(snps.LogP),
                            }),
                        bestSnps = new[] { pair.BestSnps.First, pair.BestSnps.Second }.Select(snp => snp.Variant.Id),
                        countedAlleles = new[] { pair.BestSnps.First, pair.BestSnps.Second }.Select(snp =>
                            snp.Variant.CountedAllele
                        ),
                        means = pair
                            .BestMeans.Where(cell => cell.Samples >= GenotypeMean.FewestShown)
                            .Select(cell => new
                            {
                                first = cell.First,
                                second = cell.Second,
                                samples = cell.Samples,
                                mean = cell.Mean,
                                error = Finite(cell.StandardError),
                            }),
                    }
                )
        );

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static double? Score(double logP) => Finite(JsonNumbers.NegLog10(logP));
}
