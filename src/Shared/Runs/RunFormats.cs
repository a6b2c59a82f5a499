using System.Text.Json;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>Readies the code that reads and writes a run's files.</summary>
public static class RunFormats
{
    /// <summary>
    /// The JSON and Parquet libraries take a quarter of a second to load and compile, which is much of a short scan.
    /// A spare thread spends it on a manifest and a shard in memory, while the inputs are being read.
    /// </summary>
    public static void WarmUpInBackground(int threads, bool withShards)
    {
        if (threads > 1)
        {
            new Thread(Exercise) { IsBackground = true }.Start();
        }

        void Exercise()
        {
            ExerciseManifest();
            if (withShards)
            {
                ExerciseShard();
            }
        }
    }

    private static void ExerciseManifest()
    {
        var manifest = new Manifest
        {
            FormatVersion = Manifest.CurrentFormatVersion,
            ProgramVersion = Manifest.CurrentProgramVersion,
            CommandLine = [""],
            Options = [new("", "")],
            Inputs = [new("", "", 0, "")],
            InputLog = [],
            Warnings = [],
            Settings = new ScanSettings(),
            StudyChecksum = "",
            Plan = new ScanPlan(
                [new(0, 0, 0, 0, null)],
                [new([0])],
                [new(0, 0, 0, 0, 0, 0, 0, 0)],
                0,
                new ScanEstimate(0, 0, 0, 0)
            ),
        };
        JsonSerializer.Serialize(Stream.Null, manifest, ManifestJson.Default.Manifest);
    }

    private static void ExerciseShard()
    {
        var names = new Study
        {
            SampleIds = [],
            Variants = [],
            Genotypes = new InMemoryGenotypes([]),
            SampleSets = [],
            Genes = [new("gene", "1", 0, 0, [])],
            Traits = [new("trait", 0, [])],
        };
        PairRow[] rows = [.. Enumerable.Repeat(new PairRow(), 64)];
        using var shard = new MemoryStream();
        new ShardWriter(rows, names, PairColumns.All).Write(
            shard,
            [],
            new ShardStamp(new string('0', Checksum.Digits), 0, rows.Length, 0)
        );
        ShardStamp.Seal(shard);
        new ShardReader(names).Read(shard, _ => { });
    }
}
