using Spa3G.Coordinator.Rivals;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Simulation.Power;

/// <summary>Draws a pair of genes and its traits, and tests them by every method. Each thread has its own.</summary>
internal sealed class PairTrial(PowerStudy study, IReadOnlyList<TraitModel> models, Cohort cohort, int samples)
{
    private const int TraitsInABatch = 64;

    private readonly PairTester _tester = new(cohort);
    private readonly PairWorkspace _workspace = new(cohort.Algebra);
    private readonly bool _needsOverall = study.Tests.Any(test => test != TestKind.Interaction);
    private readonly bool _needsInteraction = study.Tests.Any(test => test != TestKind.Overall);

    /// <summary>The log p-values by model, method and test, one for each of the pair's replicates.</summary>
    public double[,,][] Run(int pair)
    {
        var random = new SeededRandom(study.Seed, (long)RandomStream.Gene, samples, pair);
        double[][] gene1 = DrawGene(HaplotypePool.LowRho, random);
        double[][] gene2 = DrawGene(HaplotypePool.HighRho, random);
        _tester.Load(GeneKernel.FromDosages(gene1, cohort)!, GeneKernel.FromDosages(gene2, cohort)!);

        var logPs = new double[models.Count, study.Methods.Count, study.Tests.Count][];
        foreach (var batch in DrawTraits(pair, gene1, gene2).Chunk(TraitsInABatch))
        {
            double[][] traits = [.. batch.Select(trait => trait.Values)];
            TraitResidual[] residuals = [.. traits.Select(trait => new TraitResidual(cohort, trait))];
            for (int method = 0; method < study.Methods.Count; method++)
            {
                foreach (
                    var (trait, (overall, interaction)) in batch.Zip(
                        Test(study.Methods[method], gene1, gene2, traits, residuals)
                    )
                )
                {
                    for (int test = 0; test < study.Tests.Count; test++)
                    {
                        logPs[trait.Model, method, test] ??= new double[study.TraitsOfPair(pair)];
                        logPs[trait.Model, method, test][trait.Replicate] = study.Tests[test] switch
                        {
                            TestKind.Overall => overall,
                            TestKind.Interaction => interaction,
                            _ => Math.Max(overall, interaction),
                        };
                    }
                }
            }
        }

        return logPs;
    }

    /// <summary>As in a scan, SNPs that do not vary in the samples are dropped.</summary>
    private double[][] DrawGene(double rho, SeededRandom random)
    {
        while (true)
        {
            IEnumerable<SimulatedSnp> snps =
                study.SnpsPerGene == 1
                    ?
                    [
                        new SimulatedSnp(
                            0,
                            HaplotypePool.OfOneSnp(SingleSnpModel.CausalFrequency).Genotypes(samples, random).Single()
                        ),
                    ]
                    : SimulatedGene.Draw(study.SnpsPerGene, samples, rho, random);
            double[][] varying =
            [
                .. snps.Where(snp => snp.Counts.AsSpan().ContainsAnyExcept(snp.Counts[0])).Select(snp => snp.Dosages()),
            ];
            if (varying.Length > 0)
            {
                return varying;
            }
        }
    }

    private IEnumerable<(int Model, int Replicate, double[] Values)> DrawTraits(
        int pair,
        double[][] gene1,
        double[][] gene2
    )
    {
        for (int model = 0; model < models.Count; model++)
        {
            // Keyed by the model's numbers, so that a cell comes out the same in any grid.
            var random = new SeededRandom(
                study.Seed,
                [
                    (long)RandomStream.Effects,
                    samples,
                    pair,
                    .. models[model].Parameters.Select(BitConverter.DoubleToInt64Bits),
                ]
            );
            for (int replicate = 0; replicate < study.TraitsOfPair(pair); replicate++)
            {
                double[] trait = new double[samples];
                models[model].AddEffect(gene1, gene2, random, trait);
                models[model].AddErrors(study.Errors, random, trait);
                if (study.RankTransform)
                {
                    trait = Ranks.InverseNormal(trait);
                }

                yield return (model, replicate, trait);
            }
        }
    }

    private IEnumerable<(double Overall, double Interaction)> Test(
        Method method,
        double[][] gene1,
        double[][] gene2,
        double[][] traits,
        TraitResidual[] residuals
    )
    {
        return method switch
        {
            Method.Exact => Kernel(_tester.OverallLogP, _tester.InteractionLogP),
            Method.Paper => Kernel(
                trait => _tester.OverallPaper(trait).LogP,
                trait => _tester.InteractionPaperLogP(trait, _tester.FitNull(trait))
            ),
            Method.Robust or Method.Omnibus => OnAxes(gene1, gene2, traits, withSnps: method == Method.Omnibus),
            Method.PartialPca => Regression(Rival.PartialPca),
            Method.FullPca => Regression(Rival.FullPca),
            _ => Regression(Rival.SingleSnp),
        };

        IEnumerable<(double, double)> Kernel(
            Func<TraitResidual, double> overall,
            Func<TraitResidual, double> interaction
        ) =>
            residuals.Select(trait =>
                (_needsOverall ? overall(trait) : double.NaN, _needsInteraction ? interaction(trait) : double.NaN)
            );

        IEnumerable<(double, double)> Regression(Rival rival) =>
            RivalTests
                .Run(rival, cohort, gene1, gene2, traits)
                .Select(result => (result.Overall.LogP, result.Interaction.LogP));
    }

    // With only the two genes there is no background, as both are fixed effects of their own test.
    private IEnumerable<(double, double)> OnAxes(double[][] gene1, double[][] gene2, double[][] traits, bool withSnps)
    {
        double[][] snps = [.. gene1, .. gene2];
        var pair = new Study
        {
            SampleIds = new string[samples],
            Variants = [],
            Genotypes = new InMemoryGenotypes(snps),
            Genes =
            [
                new("", null, 0, 0, [.. Enumerable.Range(0, gene1.Length)]),
                new("", null, 0, 0, [.. Enumerable.Range(gene1.Length, gene2.Length)]),
            ],
            SampleSets = [new(cohort.Samples, [], [gene1.Length, gene2.Length])],
            Traits = [],
        };
        var axes = new CohortAxes(new AxesCohort(pair, 0)) { WithTags = withSnps };
        var background = new Background(axes.Cohort, []);
        var robust = new RobustPair(background, axes[0].Rows, axes[1].Rows, _workspace);
        (ITags? tags1, ITags? tags2) = (TagSnps.Of(axes.Cohort, axes[0]), TagSnps.Of(axes.Cohort, axes[1]));
        return [.. traits.Select(trait => (double.NaN, LogP(RobustResponse.OfQuantities(background, trait))))];

        double LogP(RobustResponse response)
        {
            PairScores scores = robust.Fit(response);
            return withSnps
                ? new OmnibusScores(robust, scores, response, tags1, tags2).RobustLogP().Robust
                : robust.RobustLogP(scores);
        }
    }
}
