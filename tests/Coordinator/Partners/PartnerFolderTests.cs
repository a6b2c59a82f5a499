using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Partners;

[Parallelizable(ParallelScope.All)]
internal sealed class PartnerFolderTests
{
    private const string Options = "--trait by_sex,ill --exposure sex,age";

    [TestCase("")]
    [TestCase(" --in-place --kinship auto")]
    public void TasksChangeNoByteThoughOneIsLost(string more)
    {
        using var scratch = new ScratchFolder();
        SmallGxe.Run(scratch["whole"], Options + more).Succeeded();
        SmallGxe.Run(scratch["shared"], $"{Options}{more} --task 2 --tasks 3").Succeeded();
        SmallGxe.Run(scratch["shared"], $"{Options}{more} --task 0 --tasks 3").Succeeded();
        Assert.That(Directory.GetFiles(scratch["shared/planning"]), Is.Not.Empty);
        Assert.That(scratch["shared/gxe.tsv"], Does.Not.Exist);

        SmallGxe.Run(scratch["shared"], Options + more).Succeeded();

        Assert.That(Results(scratch["shared"]), Is.EqualTo(Results(scratch["whole"])));
        Assert.That(scratch["shared/planning"], Does.Not.Exist);
    }

    // A folder in the report's place stops the run when all its tests are done.
    [Test]
    public void AStoppedRunKeepsItsTests()
    {
        using var scratch = new ScratchFolder();
        SmallGxe.Run(scratch["whole"], Options).Succeeded();
        SmallGxe.Run(scratch["stopped"], $"{Options} --task 0 --tasks 9").Succeeded();
        Directory.CreateDirectory(scratch["stopped/report.html"]);
        Assert.That(SmallGxe.Run(scratch["stopped"], Options).ExitCode, Is.Not.Zero);
        Directory.Delete(scratch["stopped/report.html"]);

        string log = SmallGxe.Run(scratch["stopped"], Options).Succeeded().Error;

        Assert.That(log.Split("were finished before"), Has.Length.EqualTo(1 + 4));
        Assert.That(Results(scratch["stopped"]), Is.EqualTo(Results(scratch["whole"])));
    }

    [Test]
    public void OtherResultsAreReplacedOnlyWhenAsked()
    {
        using var scratch = new ScratchFolder();
        const string Other = "--trait by_age --exposure age";
        SmallGxe.Run(scratch["run"], Options).Succeeded();
        string[] first = Results(scratch["run"]);

        Assert.That(
            SmallGxe.Run(scratch["run"], Options).Succeeded().Error,
            Does.Contain("results of this run already")
        );
        Assert.That(SmallGxe.Run(scratch["run"], Other).Error, Does.Contain("--overwrite"));
        Assert.That(
            SmallGxe.Run(scratch["run"], "--trait by_age --exposure absent --overwrite").ExitCode,
            Is.EqualTo(2)
        );
        Assert.That(Results(scratch["run"]), Is.EqualTo(first));
        Assert.That(
            SmallGxe.Rows(scratch["run"], $"{Other} --overwrite").Select(row => row["trait"]),
            Is.All.EqualTo("by_age")
        );
    }

    [Test]
    public void AScansFolderIsLeftUntouched()
    {
        using var scratch = new ScratchFolder();
        SmallScan.Height(scratch["run"]);
        string summary = File.ReadAllText(scratch["run/summary.json"]);

        Assert.That(SmallGxe.Run(scratch["run"], $"{Options} --overwrite").ExitCode, Is.EqualTo(2));
        Assert.That(File.ReadAllText(scratch["run/summary.json"]), Is.EqualTo(summary));
    }

    private static string[] Results(string folder) =>
        [File.ReadAllText(Path.Combine(folder, "gxe.tsv")), File.ReadAllText(Path.Combine(folder, "summary.json"))];
}
