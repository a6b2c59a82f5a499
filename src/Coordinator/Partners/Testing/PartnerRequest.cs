using System.Text;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>What gxe or hubs was asked for. Inputs without an exposure mean hubs.</summary>
internal sealed record PartnerRequest(string Folder, InputOptions Inputs, double Alpha)
{
    public const string HubListName = "hub-genes.txt";

    public IReadOnlyList<string> CommandLine { get; init; } = [];

    /// <summary>The part of the command line that a scan of the same study would take.</summary>
    public IReadOnlyList<string> StudyWords { get; init; } = [];

    public bool Overwrites { get; init; }

    public bool IsHubs => Inputs.Exposures.Count == 0;

    public string Command => IsHubs ? "hubs" : "gxe";

    public string TableName => $"{Command}.tsv";

    /// <summary>The files of a finished run.</summary>
    public string[] Results =>
        [TableName, .. IsHubs ? new[] { HubListName } : [], ResultNames.Report, ResultNames.Summary];

    /// <summary>One for each exposure, since each has its own samples and covariates.</summary>
    public RunRequest[] Studies => IsHubs ? [StudyOf(exposure: null)] : [.. Inputs.Exposures.Select(StudyOf)];

    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>Of all that decides the results. Files are known by their content, so they may move.</summary>
    public string Fingerprint(List<InputFingerprint> files)
    {
        string[] lines =
        [
            $"{Alpha} {Inputs.KinshipSource}",
            .. files.Select(file => $"{file.Role} {file.Checksum}"),
            .. Inputs.Settings().Select(setting => $"{setting.Name} {setting.Value}"),
        ];
        return Checksum.Of(Encoding.UTF8.GetBytes(string.Join('\n', lines)));
    }

    // Its genes are prepared as for an omnibus scan without a first pass.
    private RunRequest StudyOf(string? exposure) =>
        new(
            Folder,
            Inputs with
            {
                Exposure = exposure,
                TestsSingleGenes = true,
                FitsScores = IsHubs && Inputs.Polygenic is null,
                KeepsUnpairedGenes = true,
                TwoValuedTraits = TwoValuedTraits.Cases,
            },
            new ScanSettings
            {
                Screen = ScreenKind.Omnibus,
                Exhaustive = true,
                Alpha = Alpha,
                Kinship = Inputs.KinshipSource,
            },
            [.. Inputs.Settings().Select(setting => new RunOption($"--{setting.Name}", setting.Value))],
            CommandLine
        );
}
