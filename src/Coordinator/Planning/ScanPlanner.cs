using System.Runtime.InteropServices;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Preparation;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.ComponentScan;
using Spa3G.Worker.Deciding;
using Spa3G.Worker.KernelScan;

namespace Spa3G.Coordinator.Planning;

internal sealed record PlannedScan(ScanPlan Plan, IReadOnlyList<string> Warnings)
{
    /// <summary>For a kernel scan under kinship, whose workers need them.</summary>
    public Relatedness? Relatedness { get; init; }

    /// <summary>Null without kinship.</summary>
    public KinshipRoute? KinshipRoute { get; init; }

    /// <inheritdoc cref="AxesStage.AbsorbedShares"/>
    public double?[]? AbsorbedShares { get; init; }

    /// <summary>For a scan on axes: the file that planning has written.</summary>
    public CheckedFile? Axes { get; init; }
}

/// <summary>Settles each trait's thresholds, prepares what its test needs, and cuts the pairs into blocks.</summary>
internal sealed class ScanPlanner(Study study, ScanSettings settings, PlanningSite site)
{
    private const int MostTraitsInBatch = 128;

    // Permutations record p-values up to this many times Bonferroni's threshold, which dependence seldom nears.
    private const double PermutationReach = 1000;

    // A kernel scan approximates costly p-values, so it affords a larger sample.
    private const int FewestKernelInflationPairs = 2000;

    private readonly List<int>[] _traitsOfSet = TraitsOfSets(study);

    private int BatchSize => Math.Max(1, MostTraitsInBatch / (1 + settings.Permutations));

    public static PlannedScan Plan(Study study, ScanSettings settings, PlanningSite site)
    {
        DecidingTest test = DecidingTests.Of(settings.Screen);
        TraitPlan[] ofSet = [.. study.SampleSets.Select(set => Thresholds(test, study.PairCount(set), settings))];
        TraitPlan[] traits = [.. study.Traits.Select(trait => ofSet[trait.SampleSet])];
        var planner = new ScanPlanner(study, settings, site);
        PlannedScan planned = test is KernelTest onKernels
            ? planner.OnKernels(onKernels, traits)
            : planner.OnAxes((ComponentTest)test, traits);
        return planned with
        {
            Warnings =
            [
                .. CovariateSnps.Warnings(study, site.Threads, planned.AbsorbedShares),
                .. settings.Kinship == KinshipSource.None ? [] : DuplicateSamples.Warnings(study),
                .. planned.Warnings,
                .. PermutationWarnings(settings),
            ],
        };
    }

    private PlannedScan OnKernels(KernelTest test, TraitPlan[] traits)
    {
        PlanningMemory.RequireForKernels(study, settings.Kinship, site);
        GeneShape[] shapes = GeneShapes.Of(study, site.Threads);
        double[] ranks = Array.ConvertAll(shapes, shape => shape.Rank);
        SampleSet largest = study.SampleSets.MaxBy(set => set.Samples.Length)!;
        var proxy = new WorkProxy(largest.Samples.Length, largest.Covariates.Count + 1)
        {
            FirstPassDepth = largest.Samples.Length * test.FirstPassColumns(ranks.Average()) / ranks.Average(),
            HasKinshipMatrix = settings.Kinship != KinshipSource.None,
        };
        Responses responses = ResponsesOf(
            test.Screens(traits[0].Cut, proxy.HasKinshipMatrix),
            test.Screens(traits[0].PermutationCut, proxy.HasKinshipMatrix)
        );
        var memory = new KernelMemory(test, study, proxy, shapes, hasFirstPass: responses.Screened > 0);
        double[][] values = [.. study.Traits.Select(trait => trait.Values)];
        Relatedness? relatedness = null;
        if (proxy.HasKinshipMatrix)
        {
            site.RequireMemory(ScanNeeds.Least(study, memory));
            using var fitting = ProgressDisplay.OfPlanning("fitting each trait's kinship model");
            relatedness = Relationships.Of(study, site.Threads);
            FitHeritabilities(relatedness, traits, values);
        }

        using var display = ProgressDisplay.OfPlanning("timing a trial of the scan");
        StrongGenes strong = test.FollowsMainEffects
            ? StrongGenes.Of(study, values, traits[0], site.Threads)
            : StrongGenes.None(study);
        var workload = new Workload(study, traits[0], proxy, ranks, responses, strong, FewestKernelInflationPairs);

        // Without an alpha no hit of the trial gets a verdict, for which all genes' axes would be found.
        ScanPlan plan = Cut(traits, Batches(relatedness is null ? BatchSize : 1), workload, memory, plan =>
            test.NewScanner(new(study, settings with { Alpha = 0 }, plan, site.Algebra) { Relatedness = relatedness })
        );
        ScanEstimate estimate = plan.Estimate with { RobustCoreSeconds = OmnibusSeconds(proxy, traits) };
        return new PlannedScan(plan with { Estimate = estimate }, [.. WideGenes.Warnings(study, shapes, proxy)])
        {
            Relatedness = relatedness,
            KinshipRoute = relatedness is null ? null : KinshipModels.Matrices,
        };
    }

    private PlannedScan OnAxes(ComponentTest test, TraitPlan[] thresholds)
    {
        long spareBytes = PlanningMemory.SpareForKinship(study, site.MemoryBytes);
        KinshipRoute? route =
            settings.Kinship == KinshipSource.None
                ? null
                : KinshipModels.Choose(study, settings.KinshipFit, spareBytes);
        var stage = new AxesStage(study, AxesContent.Of(study, settings, route), site);
        RequireLeastMemory(stage.AxisCounts);
        CheckedFile written = stage.Run();

        using var display = ProgressDisplay.OfPlanning("timing a trial of the scan");
        using var file = new AxesFile(AxesStage.PathIn(site.Folder), study);
        TraitPlan[] traits =
        [
            .. thresholds
                .Select((plan, trait) => plan with { Heritability = file.Trait(trait).Kinship?.Heritability })
                .Select((plan, trait) => test.Complete(plan, trait, study, settings, file)),
        ];
        TraitBatch[] batches = Batches(BatchSize);
        (Workload workload, AxesMemory memory) = WorkOnAxes(test, file, traits[0], batches);
        ScanPlan plan = Cut(traits, batches, workload, memory, plan =>
            test.NewScanner(new(study, settings, plan, site.Algebra) { Axes = file })
        );
        return new PlannedScan(plan, [.. AxesWarnings.Of(study, file)])
        {
            Axes = written,
            KinshipRoute = route,
            AbsorbedShares = stage.AbsorbedShares,
        };
    }

    // Before the slow work, so without the background genes and the blocks, which can only add to it.
    private void RequireLeastMemory(double[] axes)
    {
        int[] batch = LargestOf(Batches(BatchSize));
        double[] fixedEffects =
        [
            .. study.Traits.Select(trait => 1.0 + study.SampleSets[trait.SampleSet].Covariates.Count),
        ];
        var proxy = new WorkProxy(study.Traits[batch[0]].Values.Length, fixedEffects.Average());
        var memory = new AxesMemory(study, proxy, batch, axes, fixedEffects, settings.Permutations)
        {
            ScreenedAxes = new(axes.Length, _ => 0),
        };
        site.RequireMemory(ScanNeeds.Least(study, memory));
    }

    private int[] LargestOf(TraitBatch[] batches) =>
        batches
            .Select(batch => batch.Traits)
            .MaxBy(traits => (long)traits.Length * study.Traits[traits[0]].Values.Length)!;

    // The largest batch stands for all.
    private (Workload Workload, AxesMemory Memory) WorkOnAxes(
        ComponentTest test,
        AxesFile file,
        TraitPlan plan,
        TraitBatch[] batches
    )
    {
        int[] batch = LargestOf(batches);
        int set = study.Traits[batch[0]].SampleSet;
        int samples = study.SampleSets[set].Samples.Length;
        double[] axes = [.. study.Genes.Select((_, gene) => Math.Max(1.0, file.Weights(set, gene).Length))];
        double[] fixedEffects =
        [
            .. study.Traits.Select(
                (trait, index) =>
                    1
                    + study.SampleSets[trait.SampleSet].Covariates.Count
                    + file.Trait(index).BackgroundGenes.Sum(gene => axes[gene])
            ),
        ];
        var proxy = new WorkProxy(samples, fixedEffects.Average())
        {
            FirstPassDepth = samples * test.ScreenShare(study, file, batch[0]),
            InflationCost = samples < ScreenTest.LargeStudy ? 1 : 0.2,
        };
        Responses responses = ResponsesOf(test.Screens(plan), test.Screens(test.OfPermutations(plan, settings.Alpha)));
        var workload = new Workload(
            study,
            plan,
            proxy,
            axes,
            responses,
            StrongGenes.None(study),
            Workload.FewestInflationPairs
        );
        var memory = new AxesMemory(study, proxy, batch, axes, fixedEffects, settings.Permutations)
        {
            ScreenedAxes = new(axes.Length, gene =>
                responses.Screened > 0 && file.IsScreenable(set, gene) ? axes[gene] : 0
            ),
        };
        return (workload, memory);
    }

    private ScanPlan Cut(
        TraitPlan[] traits,
        TraitBatch[] batches,
        Workload workload,
        IScanMemory memory,
        Func<ScanPlan, IBlockScanner> newScanner
    )
    {
        Block[] blocks = BlockCutter.Cut(study, workload, memory, batches, settings.BlockGenes);
        ScanEstimate untried = ScanNeeds.Of(study, blocks, workload, memory, trial: null);
        var plan = new ScanPlan(traits, batches, blocks, workload.InflationPairs, untried);

        // --memory may be that of a larger machine, for which this one plans.
        long bytes = Math.Min(site.MemoryBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        int threads = (int)Math.Min(site.Threads, (bytes - untried.BaseBytes) / Math.Max(1, untried.BytesPerThread));
        TrialResult? trial = threads < 1 ? null : new TrialRun(study, plan, workload).Run(newScanner(plan), threads);
        return plan with { Estimate = ScanNeeds.Of(study, blocks, workload, memory, trial) };
    }

    private Responses ResponsesOf(bool screensTrait, bool screensPermutations)
    {
        int screened = (screensTrait ? 1 : 0) + (screensPermutations ? settings.Permutations : 0);
        return new Responses(screened, 1 + settings.Permutations - screened);
    }

    // For genes with as many axes as human ones have, whose first pass takes a third of the samples in bytes.
    private double OmnibusSeconds(WorkProxy ofKernels, TraitPlan[] traits)
    {
        WorkProxy proxy = ofKernels with { FirstPassDepth = ofKernels.Samples / 6.0, HasKinshipMatrix = false };
        double axes = study.Genes.Average(gene => Math.Min(AxesSearch.UsualAxes, gene.Variants.Length));
        double tests = (1 + settings.Permutations) * traits.Sum(trait => (double)trait.Pairs);
        double exactTests = DecidingTest.UsualKeepP * tests + Workload.FewestInflationPairs * traits.Length;
        double findingAxes =
            10 * study.SampleSets.Count * proxy.Loading(study.Genes.Sum(gene => (double)gene.Variants.Length));
        return findingAxes + tests * proxy.FirstPass(axes, axes) + exactTests * proxy.ExactTest(axes, axes);
    }

    private static List<int>[] TraitsOfSets(Study study)
    {
        ILookup<int, int> bySet = Enumerable
            .Range(0, study.Traits.Count)
            .ToLookup(trait => study.Traits[trait].SampleSet);
        return [.. study.SampleSets.Select((_, set) => bySet[set].ToList())];
    }

    // Also replaces each trait's values with their polygenic residual, in which relatedness passes for no main effect.
    private void FitHeritabilities(Relatedness relatedness, TraitPlan[] plans, double[][] values)
    {
        foreach ((int set, List<int> traits) in _traitsOfSet.Index())
        {
            string name = $"kinship {set}";
            byte[] piece = site.Kept?.Find(name) ?? Fit(name, set, traits);
            double[][] ofTraits =
            [
                .. MemoryMarshal.Cast<byte, double>(piece).ToArray().Chunk(1 + values[traits[0]].Length),
            ];
            foreach ((int trait, double[] numbers) in traits.Zip(ofTraits))
            {
                plans[trait] = plans[trait] with { Heritability = numbers[0] };
                values[trait] = numbers[1..];
            }
        }

        // For each trait, its heritability and then its residual.
        byte[] Fit(string name, int set, List<int> traits)
        {
            var cohort = Cohort.Of(study, set, site.Algebra);
            var model = new PolygenicModel(relatedness.Matrices[set], cohort.SampleCount, site.Threads);
            double[][] residuals =
            [
                .. traits.Select(trait => new TraitResidual(cohort, values[trait]).Values.ToArray()),
            ];
            PolygenicFit[] fits = model.ToResiduals(cohort.Basis, residuals);
            double[] numbers = [.. fits.Zip(residuals).SelectMany(fit => fit.Second.Prepend(fit.First.Heritability))];
            byte[] piece = MemoryMarshal.AsBytes(numbers.AsSpan()).ToArray();
            site.Kept?.Keep(name, piece);
            return piece;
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

    private TraitBatch[] Batches(int mostTraits)
    {
        List<TraitBatch> batches = [];
        foreach (List<int> traits in _traitsOfSet)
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
