using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Scheduling;

[Parallelizable(ParallelScope.All)]
internal sealed class ResumeTests
{
    private static SampleScan Small => SampleScan.Small;

    [TestCase(2)]
    [TestCase(7)]
    [Category("Slow")]
    public void AnyNumberOfThreadsGivesTheSameResults(int threads)
    {
        using var scratch = new ScratchFolder();
        CliResult scan = Cli.Run([.. SampleScan.Long.Scan(scratch.Root), "--threads", $"{threads}"]).Succeeded();

        SampleScan.Long.AssertSameResults(scratch.Root);
        Assert.That(
            scan.Error,
            Does.Contain($"on {threads} threads").And.Match(@"finished in .* peak memory \d+ MB\)\.\n$")
        );
    }

    [Test]
    [Category("Slow")]
    public void DamagedShardsAreReportedAndRedoneWhileWholeOnesStayUntouched()
    {
        using var scratch = new ScratchFolder();
        SampleScan.Copy(Small.Reference, scratch.Root);
        string[] shards = SampleScan.Shards(scratch.Root);
        File.Delete(shards[0]);
        File.WriteAllBytes(shards[1], File.ReadAllBytes(shards[1])[..^100]);
        FlipMiddleBit(shards[2]);
        File.Copy(shards[4], shards[3], overwrite: true);
        string leftover = scratch.Write($"shards/.block-000000.{Guid.NewGuid():N}.tmp", "half a shard");
        DateTime[] written = [.. shards[4..].Select(File.GetLastWriteTimeUtc)];

        Assert.That(
            Cli.Run("status", scratch.Root).Succeeded().Output,
            Does.Contain($"{shards.Length - 4} done, 1 missing, 3 damaged")
                .And.Contain("block-000002.parquet")
                .And.Contain("Time left")
                .And.Contain($"spa3g work {scratch.Root} --gather")
        );
        Assert.That(Cli.Run("gather", scratch.Root).ExitCode, Is.EqualTo(3));
        Assert.That(Cli.Run(Small.Scan(scratch.Root)).Succeeded().Error, Does.Contain("Computing 4 of"));

        Small.AssertSameResults(scratch.Root);
        Assert.That(shards[4..].Select(File.GetLastWriteTimeUtc), Is.EqualTo(written));
        Assert.That(leftover, Does.Not.Exist);
        Assert.That(Cli.Run("status", scratch.Root).Output, Does.Contain("Complete"));
    }

    [TestCase("study.bin")]
    [TestCase("relatedness.bin")]
    [TestCase("manifest.json")]
    [TestCase("axes.bin")]
    [TestCase("axes.bin", true)]
    [Category("Slow")]
    public void ADamagedPreparedFileIsRefusedByWorkAndRebuiltByScan(string name, bool omnibus = false)
    {
        using var scratch = new ScratchFolder();
        SampleScan scan =
            omnibus ? SampleScan.Omnibus
            : name == "axes.bin" ? SampleScan.Robust
            : SampleScan.Related;
        SampleScan.Copy(scan.Reference, scratch.Root);
        File.WriteAllBytes(scratch[name], File.ReadAllBytes(scratch[name])[..^20]);

        CliResult work = Cli.Run("work", scratch.Root);
        Assert.That(
            (work.ExitCode, work.Error.Contains(name, StringComparison.Ordinal)),
            Is.EqualTo((2, true)),
            work.Error
        );
        Assert.That(Cli.Run(scan.Scan(scratch.Root)).Succeeded().Error, Does.Contain("No block is left"));

        scan.AssertSameResults(scratch.Root);
        if (!OperatingSystem.IsWindows() && name != "manifest.json")
        {
            Assert.That(
                File.GetUnixFileMode(scratch[name]),
                Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite)
            );
        }
    }

    [Test]
    public void ChangedInputsAndOptionsAreRefusedByNameButAMovedFileIsNot()
    {
        using var scratch = new ScratchFolder();
        SampleScan.Copy(Small.Reference, scratch["run"]);
        string traits = scratch.Write("moved.tsv", File.ReadAllText(TestPaths.Small("traits.tsv")));
        string[] scan = ["scan", .. SampleScan.SmallInputs(traits), "--out", scratch["run"]];
        Cli.Run([.. scan, "--threads", "3", "--blas", "builtin", "--alpha", "5e-2"]).Succeeded();

        DateTime modified = File.GetLastWriteTimeUtc(traits);
        FlipMiddleBit(traits);
        File.SetLastWriteTimeUtc(traits, modified);
        CliResult refused = Cli.Run([
            .. scan,
            "--alpha",
            "0.01",
            "--weights",
            "beta",
            "--covar",
            TestPaths.Small("covariates.tsv"),
        ]);

        Assert.That(refused.ExitCode, Is.EqualTo(2));
        Assert.That(
            refused.Error,
            Does.Contain("--alpha was 0.05, and is now 0.01")
                .And.Contain("--weights")
                .And.Contain("--covar")
                .And.Contain("moved.tsv (--pheno)")
        );
        Assert.That(refused.Error, Does.Not.Contain("--genes"));
        Small.AssertSameResults(scratch["run"]);
    }

    [Test]
    public void ShardsThatLostTheirManifestAreNotOverwrittenUnderOtherOptions()
    {
        using var scratch = new ScratchFolder();
        SampleScan.Copy(Small.Reference, scratch.Root);
        File.Delete(scratch["manifest.json"]);

        Assert.That(
            Cli.Run([.. Small.Scan(scratch.Root), "--keep-p", "0.5"]),
            Has.Property("ExitCode").EqualTo(2).And.Property("Error").Contains("other inputs or options")
        );
        Assert.That(Cli.Run(Small.Scan(scratch.Root)).Succeeded().Error, Does.Contain("No block is left"));
    }

    [TestCase("hits.tsv")]
    [TestCase("manifest.json")]
    public void AnUnrelatedFolderIsLeftUntouched(string name)
    {
        using var scratch = new ScratchFolder();
        scratch.Write(name, "{\"mine\": true}");

        Assert.That(
            Cli.Run(Small.Scan(scratch.Root)),
            Has.Property("ExitCode").EqualTo(2).And.Property("Error").Contains("not a Spa3G run")
        );
        Assert.That(
            Directory.GetFileSystemEntries(scratch.Root).Select(File.ReadAllText),
            Is.EqualTo(["{\"mine\": true}"])
        );
    }

    [Test]
    public void RefusedInputsLeaveNoFolder()
    {
        using var scratch = new ScratchFolder();

        Assert.That(
            Cli.Run([.. Small.Scan(scratch["run"]), "--covar-name", "absent"]),
            Has.Property("ExitCode").EqualTo(2).And.Property("Error").Contains("absent")
        );
        Assert.That(scratch["run"], Does.Not.Exist);
    }

    [Test]
    public void ALaterFormatIsRefusedAndNotTakenForDamage()
    {
        using var scratch = new ScratchFolder();
        SampleScan.Copy(Small.Reference, scratch.Root);
        scratch.Write("manifest.json", "{\"plan\": \"another shape\", \"format_version\": 99}");

        Assert.That(
            Cli.Run(Small.Scan(scratch.Root)),
            Has.Property("ExitCode").EqualTo(2).And.Property("Error").Contains("format version 99")
        );
    }

    [Test]
    [Category("Slow")]
    public void ATaskThatRunsTwiceAtOnceDoesNoHarm()
    {
        using var scratch = new ScratchFolder();
        string folder = SampleScan.Long.Plan(scratch.Root);
        string[] firstHalf = ["work", folder, "--task", "0", "--tasks", "2", "--threads", "1"];
        using (var twin = new RunningProcess(Cli.StartInfo(Cli.Executable, firstHalf)))
        {
            Cli.Run(firstHalf).Succeeded();
            twin.Finish().Succeeded();
        }

        Assert.That(Cli.Run("gather", folder).ExitCode, Is.EqualTo(3));
        Cli.Run("work", folder, "--task", "1", "--tasks", "2", "--gather").Succeeded();
        SampleScan.Long.AssertSameResults(folder);
    }

    private static void FlipMiddleBit(string path)
    {
        byte[] bytes = File.ReadAllBytes(path);
        bytes[bytes.Length / 2] ^= 1;
        File.WriteAllBytes(path, bytes);
    }
}
