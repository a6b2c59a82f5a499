using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Preparation.Kinship;

/// <summary>Chooses between a matrix and iteration for the robust test's kinship models, and makes them.</summary>
internal static class KinshipModels
{
    // A disease needs the matrix reduced some fifteen times, so iteration is far quicker past this.
    private const int MostCasesForMatrix = 5000;

    // Samples squared times SNPs, which is a few minutes. Past it, iteration on a thinned set of SNPs serves.
    private const double MostMatrixProducts = 1e13;

    // Iteration on a list of pairs takes no time, so the matrix serves only while it takes little too.
    private const int MostForSparse = 5000;

    // From here the exact fit takes minutes.
    private const int SlowMatrix = 10_000;

    /// <summary>For a kernel scan, which needs every matrix anyway.</summary>
    public static KinshipRoute Matrices { get; } = new(Relatedness.MostSamples, Relatedness.MostSamples, MostSnps: 0);

    /// <summary>A matrix gives exact results, so it serves wherever it fits in memory and in time.</summary>
    /// <param name="spareBytes">What the rest of the planning leaves.</param>
    public static KinshipRoute Choose(Study study, KinshipFit wanted, long spareBytes)
    {
        if (wanted == KinshipFit.Matrix || study.Kinship is not null)
        {
            return Matrices;
        }

        int mostSamples =
            study.SparseKinship is not null ? MostForSparse
            : study.SnpCount > KinshipSnps.Most ? (int)Math.Sqrt(MostMatrixProducts / study.SnpCount)
            : Relatedness.MostSamples;
        var usual = new KinshipRoute(mostSamples, Math.Min(mostSamples, MostCasesForMatrix), KinshipSnps.Most);
        bool withMatrices =
            wanted != KinshipFit.Iterative && Memory(study, usual with { MostSnps = 0 }).Bytes <= spareBytes;
        KinshipRoute route = withMatrices ? usual : new KinshipRoute(0, 0, KinshipSnps.Most);
        while (route.MostSnps > KinshipSnps.Fewest && Memory(study, route).Bytes > spareBytes)
        {
            route = route with { MostSnps = route.MostSnps - KinshipSnps.Fewest };
        }

        return route;
    }

    /// <summary>Of the sample set that needs the most.</summary>
    /// <param name="route">See <see cref="Manifest.KinshipRoute"/>.</param>
    public static MemoryUse Memory(Study study, KinshipRoute? route)
    {
        route ??= Matrices;
        var roundedBytes = new Lazy<double>(() => study.HasKinshipFile ? 0 : RoundedBytes(study, route.MostSnps));
        double bytes = study
            .Traits.GroupBy(trait => trait.SampleSet)
            .Max(traits =>
            {
                int samples = traits.First().Values.Length;
                bool[] byMatrix =
                [
                    .. traits
                        .Select(trait => trait.IsDisease)
                        .Distinct()
                        .Select(hasCases => route.HasMatrix(samples, hasCases)),
                ];

                // The matrix itself, and a copy that is reduced for each kind of trait.
                int matrices = byMatrix.Contains(true) ? 1 + byMatrix.Count(true) : 0;
                double iteration = byMatrix.Contains(false)
                    ? IterativeSolver.MostBytes(samples) + roundedBytes.Value
                    : 0;
                return 8.0 * samples * samples * matrices + iteration;
            });
        return new MemoryUse("the kinship model", bytes);
    }

    /// <summary>Nothing is computed until a trait is fitted.</summary>
    /// <param name="ratio">See <see cref="ScanSettings.VarianceRatio"/>.</param>
    public static PolygenicModel Of(Study study, int set, KinshipRoute route, int threads, double? ratio = null)
    {
        int samples = study.SampleSets[set].Samples.Length;
        var exact = new MatrixSolver(Matrix, samples, threads);
        var iterative = new IterativeSolver(
            study.SparseKinship is { } sparse ? () => Listed(sparse) : Packed,
            samples,
            threads
        );
        return new PolygenicModel(SolverOf(hasCases: false), SolverOf(hasCases: true)) { GivenRatio = ratio };

        IKinshipSolver SolverOf(bool hasCases) => route.HasMatrix(samples, hasCases) ? exact : iterative;

        double[] Matrix()
        {
            if (samples >= SlowMatrix && study.Kinship is null)
            {
                Log.Info(
                    $"Making the kinship matrix of {samples:N0} samples. --kinship-fit iterative is much "
                        + "faster, and nearly exact."
                );
            }

            return Relationships.Matrix(study, study.SampleSets[set], threads);
        }

        IKinshipProduct Listed(SparseKinship sparse) => new SparseProduct(sparse.Among(study.SampleSets[set].Samples));

        IKinshipProduct Packed()
        {
            KinshipSnp[] snps = KinshipSnps.Choose(new AxesCohort(study, set), route.MostSnps, threads);
            int rounded = snps.Count(snp => study.Genotypes.HardCalls(snp.Variant).IsEmpty);
            Log.Info(
                $"Fitting the kinship model of {samples:N0} samples by conjugate gradients, "
                    + $"on {snps.Length:N0} of the {Units.Count(study.SnpCount, "SNP")}."
                    + (rounded > 0 ? $" The dosages of {rounded:N0} of them are rounded to the nearest call." : "")
            );
            return new PackedKinship(study, study.SampleSets[set].Samples, snps);
        }
    }

    /// <summary>Of the fits that cannot be trusted as they are.</summary>
    public static IEnumerable<string> Warnings(IEnumerable<(Trait Trait, RobustTrait Fit)> traits)
    {
        List<string> unsettled = [];
        List<string> atLimit = [];
        foreach ((Trait trait, RobustTrait fit) in traits)
        {
            if (fit.Kinship is { Settled: false })
            {
                unsettled.Add(trait.Name);
            }

            if (fit.Kinship?.IsAtLimit(trait.IsDisease) == true)
            {
                atLimit.Add(trait.Name);
            }
        }

        if (unsettled.Count > 0)
        {
            yield return $"The kinship model did not converge for {Phrase.List(unsettled)}, so relatedness may be only "
                + "partly allowed for. Check the inflation, and look for duplicate samples or very few cases.";
        }

        if (atLimit.Count > 0)
        {
            yield return $"The polygenic variance reached its upper limit for {Phrase.List(atLimit)}: "
                + "relatedness explains nearly all of the trait, and the model has no noise left to test against, "
                + "so no hit is supported. "
                + "Look for duplicate samples, or for a trait that was recorded by family or population.";
        }
    }

    // Variants with dosages are held as their nearest calls, and all that are read in place are held.
    private static double RoundedBytes(Study study, int mostSnps)
    {
        int withDosages = Enumerable
            .Range(0, study.SnpCount)
            .Where(variant => study.Originals.Count > 0 || study.Genotypes.HardCalls(variant).IsEmpty)
            .Take(mostSnps)
            .Count();
        return (double)withDosages * HardCall.Bytes(study.SampleIds.Count);
    }
}
