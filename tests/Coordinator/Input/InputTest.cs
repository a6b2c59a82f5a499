using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Input;

/// <summary>Builds studies in a scratch folder that lasts for one test.</summary>
internal abstract class InputTest
{
    private readonly List<StudyFile> _opened = [];

    protected ScratchFolder Folder { get; private set; } = null!;

    /// <summary>Of the last study built.</summary>
    protected InputSummary Summary { get; private set; } = null!;

    protected string Notes => string.Join('\n', Summary.Lines);

    protected string Warnings => string.Join('\n', Summary.Warnings);

    [SetUp]
    public void CreateFolder() => Folder = new ScratchFolder();

    [TearDown]
    public void DeleteFolder()
    {
        _opened.ForEach(file => file.Dispose());
        _opened.Clear();
        Folder.Dispose();
    }

    protected Study Build(InputOptions options, bool keepAllVariants = false)
    {
        string path = Folder[$"study{_opened.Count}.bin"];
        Summary = StudyBuilder.Build(options, new ImportSite(path, keepAllVariants));
        _opened.Add(StudyFile.Open(path));
        return _opened[^1].Study;
    }

    /// <summary>Asserts a refusal whose message holds each of the parts, and that leaves no file behind.</summary>
    protected void AssertRefused(InputOptions options, params string[] parts)
    {
        string message = Assert
            .Throws<InputException>(() =>
                StudyBuilder.Build(options, new ImportSite(Folder["refused.bin"], KeepsAllVariants: false))
            )!
            .Message;
        Assert.That(parts.Where(part => !message.Contains(part, StringComparison.Ordinal)), Is.Empty, message);
        Assert.That(Directory.GetFiles(Folder.Root, "refused*"), Is.Empty);
    }

    protected void AssertWarned(params string[] parts) =>
        Assert.That(parts.Where(part => !Warnings.Contains(part, StringComparison.Ordinal)), Is.Empty, Warnings);

    protected string WriteBytes(string name, byte[] bytes)
    {
        File.WriteAllBytes(Folder[name], bytes);
        return Folder[name];
    }

    /// <summary>
    /// A copy of one of the small cohort's tables, with each row edited. The header is row 0; null drops a row.
    /// </summary>
    protected string Edited(string name, Func<string[], int, string[]?> edit, string separator = "\t") =>
        Folder.Write(name, SmallCohort.Lines(SmallCohort.Fields(name).Select(edit).OfType<string[]>(), separator));

    /// <summary>Copies the small cohort's PLINK files, for a test to replace one of them.</summary>
    protected InputOptions WithOwnFileset()
    {
        foreach (string name in new[] { "gaps.bed", "gaps.bim", "gaps.fam" })
        {
            WriteBytes(name, File.ReadAllBytes(TestPaths.Small(name)));
        }

        return SmallCohort.Options with
        {
            Bfiles = [Folder["gaps"]],
        };
    }

    protected InputOptions WithVcf(string text) =>
        SmallCohort.WithoutGenotypes with
        {
            Vcfs = [Folder.Write("calls.vcf", text)],
        };

    /// <summary>Runs another program in the scratch folder.</summary>
    protected void RunTool(string program, params string[] arguments)
    {
        System.Diagnostics.ProcessStartInfo start = Cli.StartInfo(Prerequisite.Program(program), arguments);
        start.WorkingDirectory = Folder.Root;
        Cli.Run(start).Succeeded();
    }

    /// <summary>Runs a PLINK on the small cohort; its output files start with "out".</summary>
    protected void RunPlink(string program, string arguments) =>
        RunTool(
            program,
            [
                "--bfile",
                TestPaths.Small("gaps"),
                .. arguments.Split(' '),
                "--memory",
                "640",
                "--threads",
                "1",
                "--out",
                "out",
            ]
        );
}
