using System.Reflection;
using System.Text.Json.Serialization;

namespace Spa3G.Shared.Runs;

/// <summary>What a run is: the content of manifest.json. It is written once, when the plan is complete.</summary>
public sealed record Manifest
{
    public const int CurrentFormatVersion = 4;

    public static string CurrentProgramVersion =>
        typeof(Manifest)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+')[0];

    public required int FormatVersion { get; init; }

    public required string ProgramVersion { get; init; }

    /// <summary>The arguments that planned the run, without the program's name.</summary>
    public required IReadOnlyList<string> CommandLine { get; init; }

    /// <summary>
    /// Each option that binds the run and is not a file, by its name on the command line ("--alpha").
    /// </summary>
    public required IReadOnlyList<RunOption> Options { get; init; }

    public required IReadOnlyList<InputFingerprint> Inputs { get; init; }

    /// <summary>What was read, matched and dropped, one line of the log each.</summary>
    public required IReadOnlyList<string> InputLog { get; init; }

    /// <summary>Every gene that was left out; the log names only the first few.</summary>
    public IReadOnlyList<string> DroppedGenes { get; init; } = [];

    /// <summary>The first plans do not tell.</summary>
    public FilledCalls? Filled { get; init; }

    /// <summary>Earlier formats do not tell.</summary>
    public Definitions? Definitions { get; init; }

    /// <summary>From reading the inputs and from planning.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    public required ScanSettings Settings { get; init; }

    public required string StudyChecksum { get; init; }

    /// <summary>Null unless the workers need the relationship matrices.</summary>
    public string? RelatednessChecksum { get; init; }

    /// <summary>Null unless the deciding test works on axes.</summary>
    public string? AxesChecksum { get; init; }

    /// <summary>
    /// Null without kinship, and in the first plans with it, which fitted cases and controls as numbers.
    /// </summary>
    public KinshipRoute? KinshipRoute { get; init; }

    /// <summary>The checksums of <see cref="Studies.FileParts"/>. Format 1 has none.</summary>
    public IReadOnlyList<string>? StudyParts { get; init; }

    public IReadOnlyList<string>? AxesParts { get; init; }

    /// <summary>
    /// Identifies everything that decides a shard's content. Each shard carries it; saving the manifest sets it.
    /// </summary>
    public string? Fingerprint { get; init; }

    public required ScanPlan Plan { get; init; }

    /// <summary>
    /// Whether, under kinship, traits have a variance ratio, and the genes' own tests are those of the mixed model.
    /// </summary>
    [JsonIgnore]
    public bool IsCalibrated => FormatVersion >= 4;

    [JsonIgnore]
    public bool ReadsInPlace => Options.Any(option => option.Name == "--in-place");

    /// <summary>The fields are listed by hand, so that adding one to a record leaves existing runs valid.</summary>
    public string ComputeFingerprint()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(StudyChecksum);
        writer.Write(RelatednessChecksum ?? "");
        writer.Write((int)Settings.Screen);
        writer.Write(Settings.Alpha);
        writer.Write((int)Settings.Kinship);
        writer.Write(Settings.Permutations);
        writer.Write(Settings.Seed);
        writer.Write(Plan.InflationPairs);
        foreach (TraitPlan trait in Plan.Traits)
        {
            writer.Write(trait.Pairs);
            writer.Write(trait.KeepP);
            writer.Write(trait.FollowUpP);
            writer.Write(trait.PermutationCut);
            writer.Write(trait.Heritability ?? -1);
            if (trait.Omnibus is { } omnibus)
            {
                WriteAll(writer, omnibus.Leads);
                Array.ForEach([.. omnibus.Thresholds, omnibus.Reach, omnibus.LeastScreenP], writer.Write);
                writer.Write(omnibus.FollowsThresholds);
            }
        }

        foreach (TraitBatch batch in Plan.Batches)
        {
            WriteAll(writer, batch.Traits);
        }

        foreach (Block block in Plan.Blocks)
        {
            WriteAll(
                writer,
                [block.Index, block.Batch, block.RowStart, block.RowEnd, block.ColumnStart, block.ColumnEnd]
            );
        }

        if (AxesChecksum is not null)
        {
            writer.Write(AxesChecksum);
        }

        if (IsCalibrated)
        {
            writer.Write(Settings.VarianceRatio ?? -1);
        }

        foreach (string part in (StudyParts ?? []).Concat(AxesParts ?? []))
        {
            writer.Write(part);
        }

        return Checksum.Of(bytes.ToArray());
    }

    private static void WriteAll(BinaryWriter writer, ReadOnlySpan<int> values)
    {
        writer.Write(values.Length);
        foreach (int value in values)
        {
            writer.Write(value);
        }
    }
}

public sealed record RunOption(string Name, string Value);

/// <param name="Role">The option that named the file, such as "--pheno".</param>
/// <param name="Path">As the user gave it. Only the content binds the run, so the file may move.</param>
public sealed record InputFingerprint(string Role, string Path, long Bytes, string Checksum);
