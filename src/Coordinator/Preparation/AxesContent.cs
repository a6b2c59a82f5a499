using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;
using Spa3G.Worker.Deciding;

namespace Spa3G.Coordinator.Preparation;

/// <summary>All that decides what axes.bin holds, beside the study.</summary>
/// <param name="Rounded">For each gene, whether the first pass will need its axes.</param>
/// <param name="WithTags">
/// Whether genes get tags, traits get lead genes, and only some samples have rounded axes.
/// </param>
/// <param name="Permuted">Whether permutations will be screened too, which may read any sample.</param>
internal sealed record AxesContent(KinshipSource Kinship, bool[] Rounded, bool WithTags = false, bool Permuted = false)
{
    /// <inheritdoc cref="Manifest.KinshipRoute"/>
    public KinshipRoute? Route { get; init; }

    /// <inheritdoc cref="ScanSettings.VarianceRatio"/>
    public double? VarianceRatio { get; init; }

    public static AxesContent Of(Study study, ScanSettings settings, KinshipRoute? route)
    {
        var test = (ComponentTest)DecidingTests.Of(settings.Screen);
        bool screens = test.MayScreen(study, settings);
        bool[] rounded = new bool[study.Genes.Count];
        Array.Fill(rounded, screens && study.Pairs is null);
        foreach (GenePair pair in study.Pairs ?? [])
        {
            rounded[pair.Gene1] = screens;
            rounded[pair.Gene2] = screens;
        }

        return new AxesContent(settings.Kinship, rounded, test.TestsTags, test.TestsTags && settings.Permutations > 0)
        {
            Route = route,
            VarianceRatio = settings.VarianceRatio,
        };
    }

    public override string ToString() =>
        $"{Kinship} {Rounded.Count(rounded => rounded)} {WithTags} {Permuted}{Route}{VarianceRatio}";
}
