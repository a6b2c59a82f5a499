using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Scheduling;

/// <summary>A run as another user of its group meets it.</summary>
[Platform("Linux")]
[Category("Slow")]
[Parallelizable(ParallelScope.All)]
internal sealed class ColleagueTests
{
    [OneTimeSetUp]
    public void RequireRoot()
    {
        Prerequisite.Require(Environment.IsPrivilegedProcess, "only root can give a run to another user");
        Prerequisite.Program("setpriv");
    }

    [TestCase("overall")]
    [TestCase("robust")]
    [TestCase("omnibus")]
    public void StatusAndExportNeedNoGenotypesAndTheRestNameTheRemedy(string screen)
    {
        using var scratch = new ScratchFolder();
        string folder = scratch["run"];
        AsOwner("022", [.. SampleScan.Small.Scan(folder), "--screen", screen], folder);

        Assert.That(AsColleague("status", folder).Succeeded().Output, Does.Contain("Complete"));
        Assert.That(AsColleague("export", folder).Succeeded().Output, Is.EqualTo(Cli.Run("export", folder).Output));
        Assert.That(
            AsColleague("gather", folder),
            Has.Property("ExitCode").EqualTo(2).And.Property("Error").Contains("with --share-with-group")
        );
    }

    [Test]
    public void TheNamesHoldNoSample()
    {
        string names = File.ReadAllText(Path.Combine(SampleScan.Small.Reference, "names.bin"));
        string sample = File.ReadLines(TestPaths.Small("small.fam")).Last().Split(' ', '\t')[1];

        Assert.That(names, Does.Contain("INTA").And.Not.Contain(sample).And.Length.LessThan(1000));
    }

    [Test]
    public void ASharedRunIsFinishedByAColleagueAndStaysClosedToOthers()
    {
        using var scratch = new ScratchFolder();
        string folder = scratch["run"];
        string[] plan = ["plan", .. SampleScan.Small.Scan(folder)[1..], "--screen", "robust", "--kinship", "auto"];
        Cli.Run(plan).Succeeded();
        AsOwner("077", [.. plan, "--share-with-group"], folder);

        AsColleague("work", folder, "--gather").Succeeded();

        CliResult modes = Cli.Run(
            Cli.StartInfo("stat", "--format=%a", scratch["run/study.bin"], scratch["run/axes.bin"])
        );
        Assert.That(modes.Output, Is.EqualTo("640\n640\n"));
        Assert.That(scratch["run/hits.tsv"], Does.Exist);
    }

    private static void AsOwner(string umask, string[] arguments, string folder)
    {
        Cli.Run(Cli.StartInfo("sh", ["-c", $"umask {umask}; exec \"$0\" \"$@\"", Cli.Executable, .. arguments]))
            .Succeeded();
        Cli.Run(Cli.StartInfo("chown", "--recursive", "7701", folder)).Succeeded();
    }

    // Without its capabilities root is one more member of the files' group, and can still reach the build.
    private static CliResult AsColleague(params string[] arguments) =>
        Cli.Run(Cli.StartInfo("setpriv", ["--bounding-set=-all", "--inh-caps=-all", Cli.Executable, .. arguments]));
}
