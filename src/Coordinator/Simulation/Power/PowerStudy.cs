namespace Spa3G.Coordinator.Simulation.Power;

internal enum Method
{
    Exact,
    Paper,
    PartialPca,
    FullPca,
    SingleSnp,
    Robust,
    Omnibus,
}

/// <summary>Two-stage rejects where the overall and the interaction test both do.</summary>
internal enum TestKind
{
    Overall,
    Interaction,
    TwoStage,
}

/// <summary>A grid of sample sizes and trait models, and what to measure in each of its cells.</summary>
/// <param name="Name">Names the files.</param>
internal sealed record PowerStudy(string Name, IReadOnlyList<int> Samples, IReadOnlyList<TraitModel> Models)
{
    public int SnpsPerGene { get; init; } = 10;

    public ErrorDistribution Errors { get; init; }

    public bool RankTransform { get; init; }

    public IReadOnlyList<double> Alphas { get; init; } = [0.05];

    public int Replicates { get; init; } = 1000;

    /// <summary>How many replicates share a pair of genes, and so the work that does not depend on the trait.</summary>
    public int TraitsPerPair { get; init; } = 1;

    public IReadOnlyList<Method> Methods { get; init; } =
    [Method.Exact, Method.Paper, Method.PartialPca, Method.FullPca, Method.SingleSnp];

    public IReadOnlyList<TestKind> Tests { get; init; } = [TestKind.Overall, TestKind.Interaction];

    /// <summary>
    /// Whether to measure power also at the critical value that gives each method the true size alpha.
    /// </summary>
    public bool EqualSize { get; init; }

    public long Seed { get; init; } = 1;

    /// <summary>The robust and omnibus tests are of interaction alone.</summary>
    public static bool Offers(Method method, TestKind test) =>
        method is not (Method.Robust or Method.Omnibus) || test == TestKind.Interaction;

    public int GenePairs => (Replicates - 1) / TraitsPerPair + 1;

    public int TraitsOfPair(int pair) => Math.Min(TraitsPerPair, Replicates - pair * TraitsPerPair);

    /// <summary>The grid's models, then the null models that calibrate them.</summary>
    public List<TraitModel> SimulatedModels() =>
        EqualSize
            ?
            [
                .. Models.Union(
                    Tests.SelectMany(test => Models.Select(model => NullModel(model, test))).OfType<TraitModel>()
                ),
            ]
            : [.. Models];

    /// <summary>Null for the two-stage test, whose size depends on the main effects.</summary>
    public static TraitModel? NullModel(TraitModel model, TestKind test) =>
        test switch
        {
            TestKind.Overall => model.WithoutEffect(),
            TestKind.Interaction => model.WithoutInteraction(),
            _ => null,
        };
}
