using System.CommandLine;
using System.Text;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Pages.PairView;
using Spa3G.Coordinator.Preparation;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Studies;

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
        var command = new Subcommand(
            "pair",
            "Look at one pair in depth: every test, the verdict, the REML fits, "
                + "the BLUPs, and the SNP pairs that carry the interaction",
            "spa3g pair --bfile cohort --genes genes.txt --pheno traits.tsv --trait height IGF1 IGF1R"
        )
        {
            gene1,
            gene2,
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
                OnlyGenes = genes,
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
            Run(
                inputs,
                new PairQuestions(ids, parsed.GetValue(by), []),
                computeOptions.Read(parsed),
                withKernels,
                folder
            );
            return ExitCode.Done;
        });
        return command;
    }

    private static void Run(
        InputOptions inputs,
        PairQuestions questions,
        Compute compute,
        bool? withKernels,
        string folder
    )
    {
        using var scratch = new TemporaryFolder();
        InputSummary summary = StudyBuilder.Build(
            inputs,
            new ImportSite(scratch["pair"], KeepsAllVariants: false, compute.Threads)
        );
        summary.Print();
        questions = questions with { Levels = questions.By is null ? [] : Strata.Read(inputs, questions.By, Log.Warn) };
        string[] genes = NamesOfGenes(scratch["pair"]);

        // The background may take any gene, the threshold counts them all, and a SNP's name depends on all others.
        InputSummary ofAll = StudyBuilder.Build(
            inputs with
            {
                OnlyGenes = [],
            },
            new ImportSite(scratch["all"], inputs.KinshipAuto, compute.Threads)
        );
        using StudyFile all = StudyBuilder.Open(inputs, scratch["all"], compute.Threads, compute.MemoryBytes);
        List<string> names = [.. all.Study.Genes.Select(gene => gene.Name)];
        var places = new GenePair(names.IndexOf(genes[0]), names.IndexOf(genes[1]));
        Study study = all.Study.WithGenes([places.Gene1, places.Gene2]);

        ILinearAlgebra algebra = compute.OpenLinearAlgebra();
        bool related = inputs.KinshipAuto || inputs.KinshipFile is not null;
        withKernels ??= AreKernelsQuick(study, related);
        PolygenicModel? kinship = related ? KinshipOf(all.Study, inputs, withKernels.Value, compute) : null;

        // Extracting two genes' SNPs saves time, and must not loosen the threshold.
        int genesLeftOut = inputs.Extract is null ? 0 : ofAll.DroppedGenes.Count;
        var robust = RobustView.Of(all.Study, places, genesLeftOut, kinship, algebra, compute.Threads);

        List<string> warnings =
        [
            .. CovariateSnps.Warnings(study, compute.Threads),
            .. related ? DuplicateSamples.Warnings(all.Study) : [],
            .. robust.Warnings,
        ];
        warnings.ForEach(Log.Warn);

        var pair = new PairAnalysis(study, robust, questions, withKernels.Value, algebra, compute.Threads);
        PairFiles.Write(folder, pair, [.. summary.Warnings, .. warnings], CommandLine.Arguments);
        using Stream output = Console.OpenStandardOutput();
        output.Write(Encoding.UTF8.GetBytes(PairText.Of(pair)));
        string strata = questions.By is null ? "" : $", {PairFiles.StrataName}";
        string kept =
            pair.SnpPairs.Count > SnpPairRanking.MostKept
                ? $", which has the best {SnpPairRanking.MostKept:N0} SNP pairs"
                : "";
        Log.Info(
            $"\nWrote {Path.Combine(folder, PairFiles.PageName)}, "
                + $"and beside it {PairFiles.OmnibusName}, {PairFiles.RobustName}, {PairFiles.TestsName}, "
                + $"{PairFiles.FitsName}, {PairFiles.BlupsName}, {PairFiles.PartsName}{strata} and "
                + $"{PairFiles.SnpPairsName}{kept}."
        );
    }

    // As the gene file spells them, and in its order.
    private static string[] NamesOfGenes(string studyOfPair)
    {
        using var file = StudyFile.Open(studyOfPair);
        int traits = file.Study.Traits.Count;
        return traits == 1
            ? [.. file.Study.Genes.Select(gene => gene.Name)]
            : throw new InputException(
                $"spa3g pair looks at one trait, and {traits:N0} were given. Choose one with --trait."
            );
    }

    private static PolygenicModel KinshipOf(Study study, InputOptions inputs, bool withKernels, Compute compute)
    {
        if (withKernels && study.SampleIds.Count > Relatedness.MostSamples)
        {
            throw new InputException(
                $"--kernel-fits always needs a kinship matrix, which takes at most {Relatedness.MostSamples:N0} "
                    + "samples. "
                    + "Leave the option out."
            );
        }

        KinshipRoute route = KinshipModels.Choose(
            study,
            inputs.KinshipFit,
            PlanningMemory.SpareForKinship(study, compute.MemoryBytes)
        );
        return KinshipModels.Of(study, study.Traits[0].SampleSet, route, compute.Threads, inputs.VarianceRatio);
    }

    private static bool AreKernelsQuick(Study study, bool related)
    {
        double seconds = KernelView.ExpectedSeconds(study, related);
        if (seconds > KernelView.QuickSeconds)
        {
            Log.Info(
                "Skipping the tests and fits on the full kernels, which could take "
                    + $"{Units.Duration(seconds)}; --kernel-fits always makes them."
            );
        }

        return seconds <= KernelView.QuickSeconds;
    }
}
