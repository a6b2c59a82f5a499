using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Deciding;
using Spa3G.Worker.Robust;
using Spa3G.Worker.Scanning;

namespace Spa3G.Coordinator.Planning;

internal sealed record PlannedScan(ScanPlan Plan, IReadOnlyList<string> Warnings)
{
    /// <summary>For a kernel scan under kinship, whose workers need them.</summary>
    public Relatedness? Relatedness { get; init; }

    /// <summary>Null without kinship.</summary>
    public KinshipRoute? KinshipRoute { get; init; }

    /// <summary>For a scan on axes: the file that planning has written.</summary>
    public CheckedFile? Axes { get; init; }
}

/// <summary>Settles each trait's thresholds, prepares what its test needs, and cuts the pairs into blocks.</summary>
internal static class ScanPlanner
{
    private const int MostTraitsInBatch = 128;

    // Permutations record p-values up to this many times Bonferroni's line; dependence among pairs seldom comes near
    // it.
    private const double PermutationReach = 1000;

    public static PlannedScan Plan(Study study, ScanSettings settings, PlanningSite site)
    {
        DecidingTest test = DecidingTests.Of(settings.Screen);
        List<int>[] traitsOfSet = [.. study.SampleSets.Select(_ => new List<int>())];
        TraitPlan[] ofSet = [.. study.SampleSets.Select(set => Thresholds(test, study.PairCount(set), settings))];
        var traits = new TraitPlan[study.Traits.Count];
        for (int trait = 0; trait < traits.Length; trait++)
        {
            traitsOfSet[study.Traits[trait].SampleSet].Add(trait);
            traits[trait] = ofSet[study.Traits[trait].SampleSet];
        }

        int batchSize = Math.Max(1, MostTraitsInBatch / (1 + settings.Permutations));
        return test is KernelTest kernelTest ? OnKernels(kernelTest) : OnAxes((AxesTest)test);

        PlannedScan OnKernels(KernelTest kernelTest)
        {
            PlanningMemory.RequireForKernels(study, settings.Kinship, site);
            Relatedness? relatedness = null;
            double[][] values = [.. study.Traits.Select(trait => trait.Values)];
            if (settings.Kinship != KinshipSource.None)
            {
                using var fitting = ProgressDisplay.OfPlanning("fitting each trait's kinship model");
                relatedness = Relationships.Of(study, site.Threads);
                FitHeritabilities(study, relatedness, site, traitsOfSet, traits, values);
            }

            using var display = ProgressDisplay.OfPlanning("probing the genes' kernels");
            var workload = new KernelWorkload(kernelTest, study, settings, traits, values, site.Threads);
            TraitBatch[] batches = Batches(traitsOfSet, relatedness is null ? batchSize : 1);
            return Cut(workload, batches) with
            {
                Relatedness = relatedness,
                KinshipRoute = relatedness is null ? null : KinshipModels.Matrices,
            };
        }

        PlannedScan OnAxes(AxesTest axesTest)
        {
            KinshipRoute? route =
                settings.Kinship == KinshipSource.None
                    ? null
                    : KinshipModels.Choose(
                        study,
                        settings.KinshipFit,
                        PlanningMemory.SpareForKinship(study, site.MemoryBytes)
                    );
            AxesContent content = AxesContent.Of(study, settings, pairedGenesOnly: true) with { Route = route };
            CheckedFile written = new AxesStage(study, content, site).Run();
            using var display = ProgressDisplay.OfPlanning("timing a trial of the scan");
            using var axes = new AxesFile(AxesStage.PathIn(site.Folder), study);
            if (settings.Kinship != KinshipSource.None)
            {
                traits =
                [
                    .. traits.Select(
                        (plan, trait) => plan with { Heritability = axes.Trait(trait).Kinship!.Heritability }
                    ),
                ];
            }

            traits = [.. traits.Select((plan, trait) => axesTest.Complete(plan, trait, study, settings, axes))];
            TraitBatch[] batches = Batches(traitsOfSet, batchSize);
            PlanningSite fitting = site with { Threads = PlanningMemory.ThreadsForAxes(study, content, site) };
            var workload = new RobustWorkload(axesTest, study, axes, settings, traits, batches, fitting);
            return Cut(workload, batches) with { Axes = written, KinshipRoute = route };
        }

        PlannedScan Cut(IWorkload workload, TraitBatch[] batches)
        {
            var cutter = new BlockCutter(study, workload, batches, settings.BlockGenes);
            return new PlannedScan(
                new ScanPlan(traits, batches, cutter.Blocks, workload.InflationPairs, workload.Price(cutter)),
                [
                    .. CovariateSnps.Warnings(study, site.Threads),
                    .. settings.Kinship == KinshipSource.None ? [] : DuplicateSamples.Warnings(study),
                    .. workload.Warnings(),
                    .. PermutationWarnings(settings),
                ]
            );
        }
    }

    // Also replaces each trait's values with their polygenic residual, in which relatedness passes for no main effect.
    private static void FitHeritabilities(
        Study study,
        Relatedness relatedness,
        PlanningSite site,
        List<int>[] traitsOfSet,
        TraitPlan[] plans,
        double[][] values
    )
    {
        foreach ((int set, List<int> traits) in traitsOfSet.Index())
        {
            var cohort = Cohort.Of(study, set, site.Algebra);
            var model = new PolygenicModel(relatedness.Matrices[set], cohort.SampleCount, site.Threads);
            foreach (int trait in traits)
            {
                values[trait] = new TraitResidual(cohort, values[trait]).Values.ToArray();
            }

            PolygenicFit[] fits = model.ToResiduals(cohort.Basis, [.. traits.Select(trait => values[trait])]);
            foreach ((int trait, PolygenicFit fit) in traits.Zip(fits))
            {
                plans[trait] = plans[trait] with { Heritability = fit.Heritability };
            }
        }
    }

    private static TraitPlan Thresholds(DecidingTest test, long pairs, ScanSettings settings)
    {
        double bonferroni = settings.Alpha / Math.Max(1, pairs);
        double followUp = settings.FollowUpP ?? bonferroni;
        double keep = settings.KeepP ?? test.DefaultKeepP(pairs, settings.Alpha);
        double permutationCut =
            settings.Permutations > 0 ? Math.Min(1, Math.Max(followUp, PermutationReach * bonferroni)) : 0;
        return new TraitPlan(pairs, keep, followUp, permutationCut, null);
    }

    private static TraitBatch[] Batches(List<int>[] traitsOfSet, int mostTraits)
    {
        List<TraitBatch> batches = [];
        foreach (List<int> traits in traitsOfSet)
        {
            int count = (traits.Count + mostTraits - 1) / mostTraits;
            for (int batch = 0; batch < count; batch++)
            {
                int start = (int)((long)traits.Count * batch / count);
                int end = (int)((long)traits.Count * (batch + 1) / count);
                batches.Add(new TraitBatch([.. traits.GetRange(start, end - start)]));
            }
        }

        return [.. batches.OrderBy(batch => (long)batch.Traits[0])];
    }

    private static string[] PermutationWarnings(ScanSettings settings) =>
        settings.Permutations > 0 && settings.Alpha * (settings.Permutations + 1) < 1 - 1e-9
            ?
            [
                $"{settings.Permutations} permutations are too few for a threshold at alpha {settings.Alpha}; "
                    + $"it takes at least {Math.Ceiling(1 / settings.Alpha) - 1}.",
            ]
            : [];
}
