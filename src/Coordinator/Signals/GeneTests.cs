using System.Collections;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Signals;

/// <summary>
/// Each gene's own exact test. The traits of a batch are tested together, so that a gene is decoded once for all.
/// </summary>
internal sealed class GeneTests(FinishedRun run, BitArray?[] genesInHits, int threads)
{
    /// <summary>A run with more traits tests only the genes in each trait's hits.</summary>
    public const int MostTraitsWithAllGenes = 20;

    private readonly double[]?[] _waiting = new double[run.Study.Traits.Count][];
    private readonly bool _allGenes = run.Study.Traits.Count <= MostTraitsWithAllGenes;
    private Relatedness? _relatedness;

    /// <summary>One logarithm a gene, NaN where it was not tested. Empty if none was.</summary>
    public double[] Take(int trait)
    {
        if (!IsTested(trait))
        {
            return [];
        }

        if (run.Axes is { } axes)
        {
            return TestAxes(axes, trait);
        }

        if (_waiting[trait] is null)
        {
            TestBatchOf(trait);
        }

        double[] logP = _waiting[trait]!;
        _waiting[trait] = null;
        return logP;
    }

    private bool IsTested(int trait) => _allGenes || genesInHits[trait] is not null;

    // The test that offered each gene to the background, or under kinship that of the mixed model.
    private double[] TestAxes(AxesFile axes, int trait)
    {
        int set = run.Study.Traits[trait].SampleSet;
        SampleSet samples = run.Study.SampleSets[set];
        int dimensions = samples.Samples.Length - samples.Covariates.Count - 1;
        RobustTrait fit = axes.Trait(trait);
        double[] shares = fit.MixedShares.Length > 0 ? fit.MixedShares : fit.GeneShares;
        return
        [
            .. shares.Select(
                (share, gene) =>
                    _allGenes || genesInHits[trait]![gene]
                        ? OwnEffect.LogP(share, axes.Weights(set, gene).Length, dimensions)
                        : double.NaN
            ),
        ];
    }

    private void TestBatchOf(int trait)
    {
        Study study = run.Study;
        int set = study.Traits[trait].SampleSet;
        var cohort = Cohort.Of(study, set, BuiltinLinearAlgebra.Best);
        if (run.Plan.Traits[trait].Heritability is double heritability)
        {
            // Each trait has a covariance of its own, so nothing is shared.
            _relatedness ??= run.Folder.ReadRelatedness()!;
            Test(cohort.WithKinship(_relatedness.Matrices[set], heritability), [trait]);
            return;
        }

        Test(
            cohort,
            Array.FindAll(run.Plan.Batches.First(batch => Array.IndexOf(batch.Traits, trait) >= 0).Traits, IsTested)
        );
    }

    private void Test(Cohort cohort, int[] traits)
    {
        Study study = run.Study;
        var residuals = new TraitResidual[traits.Length];
        for (int member = 0; member < traits.Length; member++)
        {
            residuals[member] = new TraitResidual(cohort, study.Traits[traits[member]].Values);
            double[] logPs = new double[study.Genes.Count];
            Array.Fill(logPs, double.NaN);
            _waiting[traits[member]] = logPs;
        }

        Crew.For(threads, study.Genes.Count, gene =>
        {
            GeneKernel? kernel = null;
            for (int member = 0; member < traits.Length; member++)
            {
                if (_allGenes || genesInHits[traits[member]]![gene])
                {
                    TraitResidual residual = residuals[member];
                    kernel ??= NumericFailure.Or(null, () => GeneKernel.Of(study, gene, cohort));
                    _waiting[traits[member]]![gene] = NumericFailure.Or(double.NaN, () =>
                        kernel?.LogP(residual) ?? double.NaN
                    );
                }
            }
        });
    }
}
