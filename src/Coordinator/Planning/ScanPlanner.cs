using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Deciding;
using Spa3G.Worker.Scanning;

namespace Spa3G.Coordinator.Planning;

internal sealed record PlannedScan(ScanPlan Plan, IReadOnlyList<string> Warnings, Relatedness? Relatedness);

/// <summary>Settles each trait's thresholds, fits the kinship model, and cuts the pairs into blocks.</summary>
internal static class ScanPlanner
{
    private const int MostTraitsInBatch = 128;

    // Permutations record p-values up to this many times Bonferroni's line; dependence among pairs seldom comes near
    // it.
    private const double PermutationReach = 1000;

    /// <param name="axes">For a test that uses them.</param>
    public static PlannedScan Plan(
        Study study,
        ScanSettings settings,
        ILinearAlgebra algebra,
        int threads,
        AxesFile? axes = null
    ) => Survey(study, settings, algebra, threads, axes)(Rates.Measured);

    /// <summary>Does all that reads the genotypes. What it returns makes the plan at any rates, quickly.</summary>
    public static Func<Rates, PlannedScan> Survey(
        Study study,
        ScanSettings settings,
        ILinearAlgebra algebra,
        int threads,
        AxesFile? axes
    )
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

        Relatedness? relatedness = null;
        double[][] values = [.. study.Traits.Select(trait => trait.Values)];
        if (settings.Kinship != KinshipSource.None && axes is not null)
        {
            traits = [.. traits.Select((plan, trait) => plan with { Heritability = axes.Trait(trait).Heritability })];
        }
        else if (settings.Kinship != KinshipSource.None)
        {
            relatedness = Relationships.Of(study, threads);
            FitHeritabilities(study, relatedness, algebra, traitsOfSet, traits, values);
        }

        IWorkload workload = test is KernelTest kernelTest
            ? new KernelWorkload(kernelTest, study, settings, traits, values, threads)
            : new RobustWorkload(study, axes!, traits, settings.Permutations, MostTraitsInBatch, threads);
        int batchSize = relatedness is null ? Math.Max(1, MostTraitsInBatch / (1 + settings.Permutations)) : 1;
        TraitBatch[] batches = Batches(traitsOfSet, batchSize);
        string[] warnings =
        [
            .. CovariateSnps.Warnings(study, threads),
            .. workload.Warnings(),
            .. PermutationWarnings(settings),
        ];
        return PlanAt;

        PlannedScan PlanAt(Rates rates)
        {
            var cutter = new BlockCutter(study, workload, batches, settings.BlockGenes, rates);
            ScanEstimate estimate = test.UsesAxes
                ? cutter.Estimate
                : cutter.Estimate with
                {
                    RobustCoreSeconds = RobustSeconds(rates),
                    RobustMix = rates.MixOf(RobustSeconds),
                };
            var plan = new ScanPlan(traits, batches, cutter.Blocks, workload.InflationPairs, estimate);
            return new PlannedScan(plan, warnings, relatedness);
        }

        double RobustSeconds(Rates rates) => RobustTimes.RoughSeconds(study, traits, settings.Permutations, rates);
    }

    // Also replaces each trait's values with their polygenic residual, in which relatedness passes for no main effect.
    private static void FitHeritabilities(
        Study study,
        Relatedness relatedness,
        ILinearAlgebra algebra,
        List<int>[] traitsOfSet,
        TraitPlan[] plans,
        double[][] values
    )
    {
        foreach ((int set, List<int> traits) in traitsOfSet.Index())
        {
            var cohort = Cohort.Of(study, set, algebra);
            var model = new PolygenicModel(relatedness.Matrices[set], cohort.SampleCount);
            foreach (int trait in traits)
            {
                values[trait] = new TraitResidual(cohort, values[trait]).Values.ToArray();
            }

            double[] heritabilities = model.ToResiduals(cohort.Basis, [.. traits.Select(trait => values[trait])]);
            foreach ((int trait, double heritability) in traits.Zip(heritabilities))
            {
                plans[trait] = plans[trait] with { Heritability = heritability };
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
