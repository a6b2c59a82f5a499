using System.CommandLine;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Pages.PairView;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Deciding;

namespace Spa3G.Coordinator.Commands;

internal static class PairCommand
{
    public static Subcommand Create()
    {
        var gene1 = new Argument<string>("GENE1") { Description = "A gene's name in --genes" };
        var gene2 = new Argument<string>("GENE2")
        {
            Description = "Another. As in a scan, the results call gene1 the one that comes first in --genes",
        };
        Option<string> output = OptionValues.Text(
            "--out",
            "DIR",
            "The folder for the page and the tables",
            "pair-GENE1-GENE2"
        );
        Option<string> kernelFits = OptionValues.Text(
            "--kernel-fits",
            "auto|always|never",
            "Whether to make the tests and fits on the full kernels; "
                + $"auto skips those of over {KernelView.QuickSeconds} s",
            "auto"
        );
        Option<string> snps = OptionValues.Text(
            "--snps",
            "SNP1,SNP2",
            "The SNP pair whose effect is shown, one in each gene, by ID or as chr:pos:ref:alt",
            "the best pair"
        );
        Option<string> by = OptionValues.Text(
            "--by",
            "COLUMN",
            "Give that SNP pair's effect for each value of this column of --covar or --pheno, and test their difference"
        );
        Option<string> run = OptionValues.Text(
            "--run",
            "DIR",
            "A finished run, whose data, test and thresholds are taken in place of any inputs"
        );
        Option<string> screen = OptionValues.Text(
            "--screen",
            string.Join('|', DecidingTests.All.Select(test => test.Name)),
            "The scan whose verdict and SNP pair lead the page",
            "that of --run; else the omnibus verdict, and the best of all SNP pairs"
        );
        var command = new Subcommand(
            "pair",
            "Look at one pair in depth: every test, the verdict, the REML fits, "
                + "the BLUPs, and the SNP pairs that carry the interaction",
            "spa3g pair --run height IGF1 IGF1R"
        )
        {
            gene1,
            gene2,
            run,
            screen,
            output,
            snps,
            by,
            kernelFits,
        };
        var inputOptions = new InputOptionSet();
        var computeOptions = new ComputeOptionSet();
        inputOptions.AddTo(command);
        computeOptions.AddTo(command);
        command.SetAction(parsed =>
        {
            string[] genes = [parsed.GetRequiredValue(gene1), parsed.GetRequiredValue(gene2)];
            string folder = parsed.Folder(output, $"pair-{FileNames.Stem(genes)}");
            string[] ids =
                parsed.GetValue(snps) is not { } list ? []
                : CommaList.Split([list]) is [_, _] two ? two
                : throw OptionValues.Refuse(snps, list, "two SNP IDs with a comma between them");
            InputOptions inputs = inputOptions.Read(parsed) with
            {
                Pairs = null,
                FocusGenes = null,

                TwoValuedTraits = TwoValuedTraits.CasesOrNumbers,
            };
            bool? withKernels = parsed.Choice(kernelFits) switch
            {
                1 => true,
                2 => false,
                _ => null,
            };
            Compute compute = computeOptions.Read(parsed);
            var inquiry = new PairInquiry(genes, compute, withKernels, folder, CommandLine.Arguments);
            ScreenKind? chosen = parsed.GetValue(screen) is null ? null : DecidingTests.All[parsed.Choice(screen)].Kind;
            if (parsed.GetValue(run) is not { } root)
            {
                inquiry.OfInputs(inputs, Questions(ofRun: null));
            }
            else if (inputOptions.Given(parsed).FirstOrDefault(name => name != "--trait") is { } other)
            {
                throw new InputException($"--run {root} brings its own inputs, so {other} cannot go with it.");
            }
            else
            {
                OfRun(root, inquiry, inputs.Traits, Questions, compute);
            }

            return ExitCode.Done;

            PairQuestions Questions(ScreenKind? ofRun) =>
                new(ids, parsed.GetValue(by), [])
                {
                    FollowsOmnibus = (chosen ?? ofRun) is null or ScreenKind.Omnibus,
                    ShowsTags = (chosen ?? ofRun) == ScreenKind.Omnibus,
                };
        });
        return command;
    }

    private static void OfRun(
        string root,
        PairInquiry inquiry,
        IReadOnlyList<string> traits,
        Func<ScreenKind?, PairQuestions> questions,
        Compute compute
    )
    {
        var folder = RunFolder.Open(root);
        folder.CheckPreparedFiles(inFull: false);
        using StudyFile study = folder.OpenStudy(compute.Threads, compute.MemoryBytes);
        using var run = FinishedRun.Check(folder, study.Study, compute.Threads, compute.MemoryBytes);
        inquiry.OfRun(run, traits, questions(run.Settings.Screen), () =>
            InputOptionSet.Of(folder.Manifest.CommandLine)
        );
    }
}
