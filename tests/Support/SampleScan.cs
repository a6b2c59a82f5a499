using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Simulation;
using Spa3G.Coordinator.Tables;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Tests.Support;

/// <summary>
/// A scan's arguments, and the results that one uninterrupted thread gives: every other way must match them.
/// </summary>
internal sealed class SampleScan
{
    private static readonly ScratchFolder Home = new();

    private readonly Lazy<string[]> _inputs;
    private readonly Lazy<string> _reference;
    private string? _referenceExport;

    private SampleScan(string name, Func<string, string[]> makeInputs)
    {
        string home = Home[name];
        _inputs = new(() => makeInputs(Directory.CreateDirectory(home).FullName));
        _reference = new(() =>
        {
            Cli.Run([.. Scan(Path.Combine(home, "run")), "--threads", "1"]).Succeeded();
            return Path.Combine(home, "run");
        });
    }

    /// <summary>The small cohort in blocks of two genes a side, with both stages for every pair.</summary>
    public static SampleScan Small { get; } = new("small", _ => SmallInputs());

    /// <summary>Long enough to be interrupted between its first block and its last.</summary>
    public static SampleScan Long { get; } =
        new("long", home => [.. Simulate(home, samples: 400, genes: 48), "--follow-up-p", "1", "--block-genes", "6"]);

    /// <summary>Several traits with different samples, the interaction screen and kinship.</summary>
    public static SampleScan Related { get; } =
        new("related", home => [.. ManyTraits(home), "--screen", "interaction", "--kinship", "auto"]);

    /// <summary>Several traits with different samples, the robust test, kinship and permutations.</summary>
    public static SampleScan Robust { get; } =
        new("robust", home => [.. ManyTraits(home), "--screen", "robust", "--kinship", "auto", "--permutations", "20"]);

    /// <summary>The omnibus test with enough pairs for its first pass, and permutations.</summary>
    public static SampleScan Omnibus { get; } =
        new("omnibus", home =>
            [
                .. Simulate(home, samples: 300, genes: 240),
                "--screen",
                "omnibus",
                "--keep-p",
                "3e-3",
                "--permutations",
                "20",
                "--block-genes",
                "70",
            ]
        );

    /// <summary>Several traits with different samples, and permutations.</summary>
    public static SampleScan Permuted { get; } =
        new("permuted", home => [.. ManyTraits(home), "--permutations", "100", "--seed", "7"]);

    /// <summary>The folder of the uninterrupted run. Tests must not change it.</summary>
    public string Reference => _reference.Value;

    public static void CleanUp() => Home.Dispose();

    public static string[] SmallInputs(string? traits = null) =>
        [
            "--bfile",
            TestPaths.Small("small"),
            "--genes",
            TestPaths.Small("genes.txt"),
            "--pheno",
            traits ?? TestPaths.Small("traits.tsv"),
            "--trait",
            "height",
            "--follow-up-p",
            "1",
            "--block-genes",
            "2",
        ];

    public static string[] Shards(string folder) =>
        Directory.Exists(Path.Combine(folder, "shards"))
            ? [.. Directory.GetFiles(Path.Combine(folder, "shards"), "*.parquet").Order()]
            : [];

    public static bool IsComplete(string folder) =>
        Shards(folder).Length == RunFolder.Open(folder).Manifest.Plan.Blocks.Count;

    public static void Copy(string from, string to)
    {
        foreach (string file in Directory.GetFiles(from, "*", SearchOption.AllDirectories))
        {
            string target = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target);
        }
    }

    /// <summary>
    /// Returns a run's folder that <paramref name="interrupt"/> left half done. On a loaded machine the run may end
    /// before it is interrupted, and is then begun again.
    /// </summary>
    public static (string Folder, T Outcome) HalfDone<T>(ScratchFolder scratch, Func<string, T> interrupt)
    {
        for (int attempt = 0; ; attempt++)
        {
            string folder = scratch[$"run{attempt}"];
            T outcome = interrupt(folder);
            Assert.That(Shards(folder), Is.Not.Empty, $"{outcome}");
            if (!IsComplete(folder))
            {
                return (folder, outcome);
            }

            Assert.That(attempt, Is.LessThan(4), $"The run always finished although it was interrupted. {outcome}");
        }
    }

    public string[] Scan(string folder) => ["scan", .. _inputs.Value, "--out", folder];

    public string[] With(string command, string folder, params string[] options) =>
        [command, .. _inputs.Value, "--out", folder, .. options];

    public string Plan(string folder)
    {
        Cli.Run(["plan", .. _inputs.Value, "--out", folder]).Succeeded();
        return folder;
    }

    /// <summary>As <see cref="Plan"/>, without the time that it takes.</summary>
    public string CopyPlan(string folder)
    {
        Directory.CreateDirectory(Path.Combine(folder, RunFolder.ShardsName));
        foreach (string file in Directory.GetFiles(Reference, "*.bin").Append(Path.Combine(Reference, "manifest.json")))
        {
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)));
        }

        return folder;
    }

    /// <summary>
    /// The export and hits.tsv must equal the reference's byte for byte, and so must each trait's summary.
    /// </summary>
    public void AssertSameResults(string folder)
    {
        Assert.That(
            File.ReadAllText(Path.Combine(folder, "hits.tsv")),
            Is.EqualTo(File.ReadAllText(Path.Combine(Reference, "hits.tsv")))
        );
        Assert.That(TraitSummaries(folder), Is.EqualTo(TraitSummaries(Reference)));
        _referenceExport ??= Export(Reference);
        Assert.That(Export(folder), Is.EqualTo(_referenceExport));
        Assert.That(Tsv.Parse(_referenceExport), Has.Count.AtLeast(36));
    }

    // In this process, which saves each of many tests the program's start.
    private static string Export(string folder)
    {
        var run = RunFolder.Open(folder);
        using StudyFile study = run.OpenStudy(threads: 1, memoryBytes: 1 << 30);
        using var text = new MemoryStream();
        using var finished = FinishedRun.Check(run, study.Study, threads: 1, memoryBytes: 1 << 30);
        Exporter.Write(finished, text, threads: 1);
        return Encoding.UTF8.GetString(text.ToArray());
    }

    private static string TraitSummaries(string folder) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")))!["traits"]!.ToJsonString();

    private static string[] Simulate(string home, int samples, int genes)
    {
        string prefix = Path.Combine(home, "cohort");
        Cli.Run(
                "simulate",
                "--samples",
                $"{samples}",
                "--gene-count",
                $"{genes}",
                "--snps-per-gene",
                "6",
                "--planted-pairs",
                "1",
                "--seed",
                "3",
                "--out",
                prefix
            )
            .Succeeded();
        return
        [
            "--bfile",
            prefix,
            "--genes",
            prefix + SimulationFiles.Genes,
            "--pheno",
            prefix + SimulationFiles.Traits,
        ];
    }

    private static string[] ManyTraits(string home)
    {
        var random = new Random(5);
        string[] lines = File.ReadAllLines(TestPaths.Small("traits.tsv"));
        string traits = Path.Combine(home, "traits.tsv");
        File.WriteAllLines(
            traits,
            [
                lines[0] + "\tnoise",
                .. lines
                    .Skip(1)
                    .Select(line => $"{line}\t{random.NextDouble().ToString(CultureInfo.InvariantCulture)}"),
            ]
        );
        return
        [
            "--bfile",
            TestPaths.Small("small"),
            "--genes",
            TestPaths.Small("genes.txt"),
            "--pheno",
            traits,
            "--all-traits",
            "--follow-up-p",
            "0.3",
            "--block-genes",
            "3",
        ];
    }
}
