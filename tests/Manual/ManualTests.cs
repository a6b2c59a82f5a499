using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.RegularExpressions;
using Spa3G.Coordinator.Commands;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Manual;

/// <summary>The manual's links resolve, and its code runs. .ci/packaging runs the code that builds Spa3G.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed partial class ManualTests
{
    // The long simulations are cut to a few replicates.
    private const string FewReplicates = """
        spa3g() {
            local words=()
            [[ $1 == power ]] || { command spa3g "$@"; return; }
            while (($#)); do
                if [[ $1 == --replicates || $1 == --traits-per-pair ]]; then shift; else words+=("$1"); fi
                shift
            done
            command spa3g "${words[@]}" --replicates 2
        }

        """;

    private const string OnTheMice = "docs/gxe-and-hubs.md";

    private static readonly string[] AfterTheTutorial = ["docs/clusters.md", "docs/outputs.md"];
    private static readonly string[] OnStandIns =
    [
        "README.md",
        "docs/which-scan.md",
        "docs/biobank.md",
        "docs/crosses.md",
    ];
    private static readonly string[] Simulations = ["docs/paper.md", "docs/simulation.md", "docs/validation.md"];

    [TestCaseSource(typeof(ManualPage), nameof(ManualPage.Names))]
    public void EveryLinkResolves(string name)
    {
        foreach (string[] link in new ManualPage(name).Links.Select(link => link.Split('#')))
        {
            string target = link[0].Length == 0 ? name : Path.Combine(Path.GetDirectoryName(name)!, link[0]);
            Assert.That(Path.Combine(TestPaths.Repository, target), Does.Exist);
            Assert.That(link.Length == 1 || new ManualPage(target).Anchors.Contains(link[1]), string.Join('#', link));
        }
    }

    [TestCaseSource(typeof(ManualPage), nameof(ManualPage.Names))]
    public void NoCodeEscapesTheTests(string name)
    {
        var page = new ManualPage(name);
        string[] run =
        [
            "docs/install.md",
            "docs/tutorial.md",
            OnTheMice,
            .. AfterTheTutorial,
            .. OnStandIns,
            .. Simulations,
        ];

        Assert.That(page.Prose, Does.Not.Contain("\n\n    "), "Code must stand between fences.");
        Assert.That(run.Contains(name) || !Runnable(name).Any());
    }

    [TestCaseSource(typeof(ManualPage), nameof(ManualPage.Names))]
    public void CommandsThatNeedOutsideDataHaveRealOptions(string name)
    {
        IEnumerable<string> code = new ManualPage(name)
            .Blocks.Where(block => block.NeedsMore)
            .Select(block => block.Code.Replace("\\\n", ""));
        foreach (Match command in code.SelectMany(text => Spa3GCommand().Matches(text)))
        {
            string[] arguments = [.. CommandLineParser.SplitCommandLine(command.Groups[2].Value)];
            Assert.That(CommandList.All[command.Groups[1].Value]().Parse(arguments).Errors, Is.Empty, command.Value);
        }
    }

    [Test]
    [Category("Slow")]
    public void TheTutorialPrintsWhatItSaysAndOtherPagesGoOnFromIt()
    {
        using var shell = new ManualShell();
        AssertPrintsWhatItSays("docs/tutorial.md", shell);
        AssertReadersSeeTheExport(shell);

        Prerequisite.Program("snakemake");
        SampleScan.Copy(Path.Combine(TestPaths.Repository, "workflow"), shell.Folder["workflow"]);
        shell.Run(Runnable("docs/clusters.md").Single());
        Assert.That(
            File.ReadAllText(shell.Folder["results/pooled/meta.tsv"]),
            Is.EqualTo(File.ReadAllText(shell.Folder["pooled/meta.tsv"]))
        );
    }

    [Test]
    [Category("Slow")]
    public void TheExampleOnTheMicePrintsWhatItSays()
    {
        using var shell = new ManualShell();
        SampleScan.Copy(TestPaths.PublicData("mice"), shell.Folder.Root);

        AssertPrintsWhatItSays(OnTheMice, shell);
    }

    [Test]
    [Category("Slow")]
    public void TheRecipesRunOnStandIns()
    {
        Prerequisite.Program("plink2");
        R.RequirePackage("qtl");
        using var shell = new ManualShell();
        shell.Run(new CodeBlock("sh", File.ReadAllText(TestPaths.Fixture("manual", "recipes.sh"))));

        foreach (
            CodeBlock block in OnStandIns
                .SelectMany(Runnable)
                .Where(block => !block.Code.StartsWith("dotnet", StringComparison.Ordinal))
        )
        {
            shell.Run(block);
        }

        TsvRow first = Tsv.Read(shell.Folder["hyper/hits.tsv"])[0];
        Assert.That((first["chr1"], first["chr2"]), Is.EqualTo(("6", "15")));
    }

    [TestCaseSource(nameof(Simulations))]
    [Category("Slow")]
    public void TheSimulationsRun(string name)
    {
        const string InputsOfSpa =
            "set.seed(1); G <- matrix(rbinom(600, 2, 0.3), 100); Y <- rnorm(100); g.size <- c(2, 4)\n";
        using var shell = new ManualShell();

        // A later block may use an earlier one's functions.
        ILookup<string, string> code = Runnable(name).ToLookup(block => block.Language, block => block.Code);
        Array.ForEach([.. code["r"]], script => shell.Run(new CodeBlock("r", InputsOfSpa + script)));
        shell.Run(new CodeBlock("sh", FewReplicates + string.Concat(code["sh"])));

        Assert.That(Directory.GetFiles(shell.Folder.Root, "power.tsv", SearchOption.AllDirectories), Is.Not.Empty);
    }

    private static IEnumerable<CodeBlock> Runnable(string name) =>
        new ManualPage(name).Blocks.Where(block => block.Language != "text" && !block.NeedsMore);

    private static void AssertPrintsWhatItSays(string name, ManualShell shell)
    {
        string printed = "";
        foreach (CodeBlock block in new ManualPage(name).Blocks)
        {
            printed = block.Language == "text" ? printed : shell.Run(block);
            foreach (string line in block.Language == "text" ? block.Code.Trim().Split('\n') : [])
            {
                Assert.That(
                    printed,
                    Does.Match(string.Join(".*", line.Split("[...]").Select(part => Regex.Escape(part.Trim()))))
                );
            }
        }
    }

    private static void AssertReadersSeeTheExport(ManualShell shell)
    {
        List<TsvRow> exported = Tsv.Parse(Cli.Run("export", shell.Folder["discovery"]).Succeeded().Output);
        TsvRow best = exported.MinBy(row => row.Number("p_model"))!;
        IEnumerable<CodeBlock> readers = Runnable("docs/outputs.md").SelectMany(PrintingTheBestPair);
        foreach (string[] read in readers.Select(reader => shell.Run(reader).Split([' ', '\n'])))
        {
            Assert.That((read[0], read[1]), Is.EqualTo(best.Genes));
            Assert.That(
                double.Parse(read[2], CultureInfo.InvariantCulture),
                Is.EqualTo(-Math.Log10(best.Number("p_model"))).Within(1e-4)
            );
        }
    }

    // Each line of R is a reader of its own.
    private static IEnumerable<CodeBlock> PrintingTheBestPair(CodeBlock block)
    {
        const string InR = "\nwith(pairs[which.max(pairs$neglog10p_model), ], cat(gene1, gene2, neglog10p_model))";
        const string InPython =
            "print(*pairs.loc[pairs.neglog10p_model.idxmax(), ['gene1', 'gene2', 'neglog10p_model']])";
        return block.Language switch
        {
            "r" => block.Code.Trim().Split('\n').Select(line => block with { Code = line + InR }),
            "python" => [block with { Code = block.Code + InPython }],
            _ => [block],
        };
    }

    [GeneratedRegex(@"\bspa3g (\w+) (.*)")]
    private static partial Regex Spa3GCommand();
}
